#include "Table/Header.h"

#include "Basic/Spelling.h"
#include "Basic/Unicode.h"
#include "Table/Cells.h"
#include "Table/Records.h"

#include <set>

namespace rpn {

static std::string nameIn(std::string_view cell, const TextStream &stream) {
  std::string name(trimCell(stream.decode(cell)));
  for (std::size_t at = name.find("\"\""); at != std::string::npos; at = name.find("\"\"", at + 1))
    name.erase(at, 1);
  return name;
}

namespace {
struct Candidate {
  char separator;
  Record record;
  std::size_t matches = 0;
  std::size_t exactMatches = 0;
  /// Has as many cells as most of the rows below it.
  bool fits = false;

  /// A title padded with separators has just one cell that is not empty.
  [[nodiscard]] auto rank() const {
    const auto named =
        std::ranges::count_if(record.cells, [](auto cell) { return !trimCell(cell).empty(); });
    return std::tuple(matches, fits, named > 1, exactMatches, record.cells.size() > 1);
  }
};
} // namespace

static std::vector<Candidate> candidatesFor(char separator, std::string_view text,
                                            const TextStream &stream,
                                            std::span<const std::string> wanted) {
  constexpr std::size_t mostRecords = 200;
  std::vector<Candidate> candidates;
  RecordReader reader(text, separator);
  for (Record record; candidates.size() < mostRecords && reader.next(record);)
    if (!record.isBlank() && !record.unclosedQuote)
      candidates.push_back({separator, record});
  for (auto candidate = candidates.begin(); candidate != candidates.end(); ++candidate) {
    std::set<std::string> names;
    for (const std::string_view cell : candidate->record.cells) {
      const std::string name = nameIn(cell, stream);
      candidate->exactMatches += std::ranges::count(wanted, name);
      names.insert(toLowerCase(name));
    }
    candidate->matches = std::ranges::count_if(
        wanted, [&](const auto &name) { return names.contains(toLowerCase(name)); });
    const auto alike = std::count_if(candidate + 1, candidates.end(), [&](const Candidate &below) {
      return below.record.cells.size() == candidate->record.cells.size();
    });
    candidate->fits = 2 * alike >= candidates.end() - candidate - 1;
  }
  return candidates;
}

static std::string separatorsToTry(std::string_view text, const TableOptions &options) {
  if (options.separator != '\0')
    return {options.separator};
  // Excel's way of announcing it.
  if (text.starts_with("sep=") && text.size() > 5 && isLineBreak(text[5]))
    return {text[4]};
  return ",;\t";
}

Header::Header(const TextStream &stream, const TableOptions &options,
               std::span<const std::string> wanted)
    : options(options), sample(stream.sample()) {
  const std::string_view text = sample.text;
  std::optional<Candidate> best;
  char rival = '\0';
  for (const char each : separatorsToTry(text, options)) {
    for (Candidate &candidate : candidatesFor(each, text, stream, wanted)) {
      const std::string_view line = candidate.record.text;
      if (line.starts_with("sep=") ||
          (options.headerLine != 0 &&
           options.headerLine != 1 + countLines({text.begin(), line.begin()})))
        continue;
      const bool ties = best && candidate.rank() == best->rank();
      if (!best || candidate.rank() > best->rank() ||
          (ties && line.data() < best->record.text.data())) {
        best = std::move(candidate);
        rival = '\0';
      } else if (ties && line.data() == best->record.text.data() &&
                 candidate.record.cells.size() > 1) {
        rival = each;
      }
    }
  }
  if (!best)
    throwError(Diag::NoHeader, {quote(options.fileName)});
  if (rival != '\0')
    throw Error({sample.diagnose(options.fileName, best->record.text, Diag::AmbiguousSeparator)});
  separator = best->separator;
  cells = best->record.cells;
  for (const std::string_view cell : cells)
    names.push_back(nameIn(cell, stream));
  size = best->record.ending.data() - text.data();
  ending = best->record.ending;
}

Error Header::errorAt(std::size_t column, Diag diag, DiagArgs args) const {
  return Error({sample.diagnose(options.fileName, cells[column], diag, args)});
}

std::vector<std::size_t> Header::bind(std::span<const std::string> wanted) const {
  std::vector<std::size_t> columns;
  for (const std::string &name : wanted) {
    std::vector<std::size_t> exact;
    std::vector<std::size_t> alike;
    for (std::size_t column = 0; column < names.size(); ++column) {
      if (names[column] == name)
        exact.push_back(column);
      else if (toLowerCase(names[column]) == toLowerCase(name) &&
               std::ranges::find(wanted, names[column]) == wanted.end())
        alike.push_back(column);
    }
    const std::vector<std::size_t> &found = exact.empty() ? alike : exact;
    if (found.size() > 1)
      throw errorAt(found[1], Diag::AmbiguousColumn, {quote(name)});
    if (!found.empty()) {
      columns.push_back(found[0]);
      continue;
    }
    NearestName nearest(name);
    for (const std::string &each : names)
      nearest.consider(each);
    std::vector diagnostics{sample.diagnose(options.fileName,
                                            {cells.front().begin(), cells.back().end()},
                                            Diag::MissingColumn, {quote(name)})};
    if (!nearest.best().empty())
      diagnostics.push_back(makeDiagnostic(Diag::DidYouMean, {quote(nearest.best())}));
    throw Error(std::move(diagnostics));
  }
  return columns;
}

char Header::findDecimalMark(std::span<const std::size_t> columns) const {
  if (options.decimalMark != '\0')
    return options.decimalMark;
  std::set<char> inOtherColumns;
  std::optional<std::string_view> doubtful;
  RecordReader reader(std::string_view(sample.text).substr(size), separator);
  for (Record record; reader.next(record);) {
    for (std::size_t column = 0; column < record.cells.size(); ++column) {
      const std::string_view cell = record.cells[column];
      const char mark = markIn(cell);
      const bool isUsed = std::ranges::find(columns, column) != columns.end();
      if (mark == '\0')
        continue;
      // Only files with semicolons come from places where a point groups thousands.
      const bool isClear = !mayGroupThousands(cell) || (mark == '.' && separator != ';');
      if (isClear && isUsed)
        return mark;
      if (isUsed)
        doubtful = doubtful.value_or(cell);
      else if (isClear)
        inOtherColumns.insert(mark);
    }
  }
  if (inOtherColumns.size() == 1)
    return *inOtherColumns.begin();
  if (doubtful)
    throw Error({sample.diagnose(options.fileName, *doubtful, Diag::AmbiguousNumber,
                                 {quote(trimCell(*doubtful))})});
  return separator == ';' ? ',' : '.';
}

} // namespace rpn
