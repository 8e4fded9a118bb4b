#include "Table/Header.h"

#include "Basic/Spelling.h"

namespace rpn {

Header::Header(const TextStream &stream, const TableOptions &options,
               std::span<const std::string> wanted)
    : options(options), sample(stream.sample()), fieldReader(options, stream.encoding) {
  const HeaderLine found = findHeader(sample, options, fieldReader, wanted);
  splitting = found.splitting;
  nameFields = found.record.fields;
  ending = found.record.ending;
  for (const std::string_view field : nameFields)
    names.push_back(options.hasHeader ? nameIn(field, fieldReader)
                                      : 'c' + std::to_string(names.size() + 1));
  if (options.hasHeader) {
    size = found.record.ending.data() - sample.text.data();
    if (std::ranges::any_of(nameFields, [&](auto field) {
          return !fieldReader.isNumber(field) && !fieldReader.isMissing(field);
        }))
      repeatable = found.record.text;
    RecordReader above({sample.text.data(), found.record.text.begin()}, splitting);
    for (Record title; above.next(title);)
      titles.insert(title.text);
  }
  survey();
}

void Header::survey() {
  constexpr int mostRows = 100;
  // Each counter is a vote: the rows that have the property, minus those that do not.
  std::vector<int> numbers(names.size());
  int trailing = 0;
  int hashes = 0;
  RecordReader reader(body(), splitting);
  Record record;
  for (int rows = 0; rows < mostRows && reader.next(record);) {
    const bool isLong = record.fields.size() > names.size();
    if (record.isBlank() || record.isComment || record.fields.size() < names.size() ||
        (isLong && !trimField(record.fields[names.size()]).empty()))
      continue;
    ++rows;
    hashes += record.startsWithHash() ? 1 : -1;
    if (record.startsWithHash())
      continue;
    trailing += isLong ? 1 : -1;
    // A number counts double, because a short table may have as many rows of units as of numbers.
    for (std::size_t column = 0; column < names.size(); ++column)
      numbers[column] += fieldReader.isMissing(record.fields[column])  ? 0
                         : fieldReader.isNumber(record.fields[column]) ? 2
                                                                       : -1;
  }
  for (const int count : numbers)
    isNumeric.push_back(count > 0);
  rowsEndInSeparator = trailing > 0;
  rowsStartWithHash = hashes > 0;
}

void Header::passOverSameHeader(TextStream &stream) const {
  const Header other(stream, options, options.hasHeader ? names : std::span<const std::string>());
  const auto differing = std::ranges::mismatch(other.names, names).in1 - other.names.begin();
  const bool isSplitAlike =
      names.size() == 1 || (other.splitting.separator == splitting.separator &&
                            other.splitting.isAligned == splitting.isAligned);
  if (other.names != names || !isSplitAlike)
    throw other.errorAt(std::min<std::size_t>(differing, other.names.size() - 1),
                        Diag::OtherColumns,
                        {other.names != names ? "columns" : "separator", quote(sample.fileName)});
  if (options.hasHeader)
    stream.take(other.size + other.ending.size());
}

Error Header::errorAt(std::size_t column, Diag diag, DiagArgs args) const {
  return Error({sample.diagnose(nameFields[column], diag, args)});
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
    std::vector diagnostics{sample.diagnose({nameFields.front().begin(), nameFields.back().end()},
                                            Diag::MissingColumn, {quote(name)})};
    const bool isNumbered = name.size() > 1 && name[0] == 'c' &&
                            name.find_first_not_of("0123456789", 1) == std::string::npos;
    const auto longer = std::ranges::find_if(names, [&](const std::string &each) {
      const std::size_t mark = each.find_first_of(" -+*/.(");
      return mark != std::string::npos &&
             (each.substr(0, mark) == name || each.substr(each.find_last_of(" -+*/.") + 1) == name);
    });
    if (longer != names.end() && quote(*longer).size() == longer->size() + 2)
      diagnostics.push_back(makeDiagnostic(Diag::NameInBackticks, {*longer}));
    else if (options.hasHeader && (isNumbered || std::ranges::all_of(names, [&](auto &each) {
                                     return fieldReader.isNumber(each);
                                   })))
      diagnostics.push_back(makeDiagnostic(Diag::TryNoHeader));
    else if (!options.hasHeader)
      diagnostics.push_back(makeDiagnostic(Diag::NumberedColumns, {names.size()}));
    else if (!nearest.best().empty())
      diagnostics.push_back(makeDiagnostic(Diag::DidYouMean, {quote(nearest.best())}));
    throw Error(std::move(diagnostics));
  }
  return columns;
}

} // namespace rpn
