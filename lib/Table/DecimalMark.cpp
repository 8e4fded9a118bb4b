// A field such as 2.5 or 1,234,567 is a number under only one decimal mark, and so settles the
// mark. A field such as 1,234 is *doubtful*: it is a number under either. Its comma is read as a
// decimal mark if the table has decimal commas, but as a thousands mark only if its own column
// shows a decimal point.
#include "Table/DecimalMark.h"

#include "Table/ShownNumber.h"

namespace rpn {

Diagnostic describeDoubt(const Header &header, const Chunk &chunk, std::string_view field) {
  const std::string text = header.fieldReader.textOf(field);
  auto readWith = [&](char mark) {
    const auto shown = readShownNumber(text, mark);
    const auto value = shown ? Value::parse(shown->literal()) : std::nullopt;
    return value ? " (" + value->toString() + ')' : "";
  };
  return chunk.diagnose(field, Diag::AmbiguousNumber, {quote(text), readWith('.'), readWith(',')});
}

namespace {
/// What the fields of the sample show about the decimal mark.
struct Evidence {
  /// The first mark that a field of a used column settles, or NUL.
  char settled = '\0';
  /// For each column, the first mark that one of its fields settles, or NUL.
  std::string byColumn;
  /// The marks of fractions in unused columns. Grouping alone does not count there, because codes
  /// and addresses can look like grouped numbers.
  std::set<char> elsewhere;
  /// The first doubtful field of a used column.
  std::optional<std::string_view> doubtful;
  bool hasDoubtfulPoint = false;
  bool hasDoubtfulPointElsewhere = false;
};
} // namespace

static Evidence gatherEvidence(const Header &header, std::span<const std::size_t> used) {
  Evidence evidence;
  evidence.byColumn.resize(header.names.size());
  std::vector<bool> isUsed(header.names.size());
  for (const std::size_t column : used)
    isUsed[column] = true;
  RecordReader reader(header.body(), header.splitting);
  for (Record record; reader.next(record);) {
    if (record.isComment ||
        (record.fields.size() != header.names.size() && record.startsWithHash()))
      continue;
    for (std::size_t column = 0; column < std::min(record.fields.size(), isUsed.size()); ++column) {
      if (evidence.byColumn[column] != '\0')
        continue;
      const MarkInField found = header.fieldReader.markIn(record.fields[column]);
      if (found.isDoubtful && isUsed[column])
        evidence.doubtful = evidence.doubtful.value_or(record.fields[column]);
      if (found.isDoubtful && found.mark == '.')
        (isUsed[column] ? evidence.hasDoubtfulPoint : evidence.hasDoubtfulPointElsewhere) = true;
      if (found.isDoubtful || found.mark == '\0' || (found.isByGroups && !isUsed[column]))
        continue;
      evidence.byColumn[column] = found.mark;
      if (!isUsed[column])
        evidence.elsewhere.insert(found.mark);
      else if (evidence.settled == '\0')
        evidence.settled = found.mark;
    }
  }
  return evidence;
}

static char chooseMark(const Header &header, Evidence evidence) {
  if (evidence.settled != '\0')
    return evidence.settled;
  // Where nothing speaks against it, a point is a decimal point, except in files with semicolons.
  const bool trustsPoint = header.splitting.separator != ';';
  if (trustsPoint && evidence.hasDoubtfulPoint && evidence.elsewhere != std::set{','})
    return '.';
  if (trustsPoint && evidence.hasDoubtfulPointElsewhere && !evidence.hasDoubtfulPoint)
    evidence.elsewhere.insert('.');
  if (evidence.elsewhere.size() == 1)
    return *evidence.elsewhere.begin();
  if (evidence.doubtful)
    throw Error({describeDoubt(header, header.sample, *evidence.doubtful)});
  return trustsPoint ? '.' : ',';
}

DecimalMark findDecimalMark(const Header &header, std::span<const std::size_t> used) {
  if (header.options.decimalMark != '\0')
    return {header.options.decimalMark, std::vector(header.names.size(), true)};
  const Evidence evidence = gatherEvidence(header, used);
  DecimalMark found{chooseMark(header, evidence), {}};
  const bool isContradicted =
      evidence.elsewhere.size() == 1 && !evidence.elsewhere.contains(found.mark);
  for (const char mark : evidence.byColumn)
    found.groupsAreSettled.push_back(mark == found.mark && !isContradicted);
  return found;
}

} // namespace rpn
