#include "Table/BadLines.h"

#include "Table/DecimalMark.h"
#include "Table/ShownNumber.h"
#include "Table/TextLines.h"

namespace rpn {

static bool canRead(const Header &header, std::string_view field, const FieldFormat &format) {
  std::array<Cell, 2> number{};
  std::string currency;
  return header.fieldReader.read(field, format, number.data(), currency) !=
         FieldReader::Content::Text;
}

/// Reduces each sequence of digits to '9', and of letters to 'a': 2026-01-31 becomes 9-9-9.
static std::string patternOf(std::string_view text) {
  std::string pattern;
  for (const char c : text) {
    const char kind = c >= '0' && c <= '9' ? '9' : hasLetter({&c, 1}) ? 'a' : c;
    if (!pattern.ends_with(kind) || (kind != '9' && kind != 'a'))
      pattern += kind;
  }
  return pattern;
}

static std::string remedyFor(const std::string &text, const Header &header) {
  if (std::ranges::count(header.names, text) != 0)
    return "; it names a column, so if files with different headers were joined, read each alone";
  const std::string pattern = patternOf(text);
  auto startsAs = [&](std::initializer_list<const char *> starts) {
    return std::ranges::any_of(starts, [&](const char *each) { return pattern.starts_with(each); });
  };
  const bool isDotted = pattern == "9.9.9" && text.size() <= 10 && text.find('.') != 3 &&
                        text.rfind('.') - text.find('.') <= 3;
  if (isDotted || startsAs({"9-9-9", "9/9/9", "9-a-9", "9 a 9", "a 9, 9", "9.9.9 9:"}) ||
      (pattern == "9-9" && text.size() == 7 && text[4] == '-'))
    return "; it looks like a date, which must first be made a number";
  if (pattern.starts_with("9:9"))
    return "; it looks like a time, which must first be made a number";
  const std::size_t end = text.find_first_not_of("+-0123456789., '");
  if (pattern.find('9') < end && end == std::string::npos &&
      pattern.find_first_of("+-", 1) == std::string::npos)
    return "; digits must be grouped in threes, by one mark";
  if (end != 0 && end != std::string::npos && hasLetter(text.substr(end)) &&
      text.find('j') == std::string::npos && text.find_first_of("0123456789") < end)
    return "; it looks like a number with the unit " + quote(text.substr(end)) +
           ", which belongs in the header";
  constexpr std::size_t longestMarker = 12;
  if (text.size() > longestMarker ||
      (pattern.find('9') != std::string::npos && !text.starts_with('#')))
    return "";
  return "; if it stands for a missing value, give " + quote("--missing=" + text);
}

static Diagnostic describeBadField(const TableProgram &program, const Chunk &chunk,
                                   std::string_view field, const ColumnParam &column) {
  const Header &header = program.header;
  const std::string text = header.fieldReader.textOf(field);
  const MarkInField found = header.fieldReader.markIn(field);
  if (found.isDoubtful && found.mark != program.decimalMark && !column.format.groupsAreSettled)
    return describeDoubt(header, chunk, field);
  if (found.mark != '\0' && found.mark != program.decimalMark &&
      !canRead(header, field, {ValueType::Complex, program.decimalMark, true}))
    return chunk.diagnose(field, Diag::OtherDecimalMark,
                          {quote(text), quote({&program.decimalMark, 1})});
  const ValueType type = column.format.type;
  auto readsAs = [&](ValueType wide) {
    return canRead(header, field, {wide, program.decimalMark, true});
  };
  const std::string wanted = type == ValueType::Int && readsAs(ValueType::Complex) ? "an int"
                             : readsAs(isComplex(type) ? ValueType::Complex : ValueType::Float)
                                 ? "within the range of a float32"
                             : readsAs(ValueType::Complex) ? "a real number"
                             : readShownNumber(text, program.decimalMark)
                                 ? "within the range of a float"
                                 : "a number" + remedyFor(text, header);
  return chunk.diagnose(field, Diag::BadCell,
                        {quote(text), quote(header.names[column.position]), wanted});
}

Error describeBadLine(const TableProgram &program, const Chunk &chunk, std::string_view line) {
  const Header &header = program.header;
  const std::size_t width = header.names.size();
  Record record;
  RecordReader(line, header.splitting).next(record);
  while (record.fields.size() > width && trimSpaces(record.fields.back()).empty())
    record.fields.pop_back();
  const std::size_t count = record.fields.size();
  if (count != width && record.strayQuote)
    return Error({chunk.diagnose({record.strayQuote, 1}, Diag::StrayQuote,
                                 {"takes in the cells after it"})});
  for (const ColumnParam &column : program.columns)
    if (count <= width && column.position < count &&
        !canRead(header, record.fields[column.position], column.format))
      return Error({describeBadField(program, chunk, record.fields[column.position], column)});
  if (TextLine(program, record, false).mayBeNote())
    return Error({chunk.diagnose(line, Diag::TextAmidRows)});
  const char *remedy =
      header.splitting.isAligned && count == width + 1
          ? "if each row starts with its name, start the header with one too; text with spaces "
            "needs quotes"
      : header.splitting.isAligned
          ? "between blanks, text with spaces needs quotes, and a missing value a word such as NA"
      : count > width ? "a cell that holds the separator needs quotes"
                      : "remove it, or start it with '#'";
  return Error({chunk.diagnose(record.fields[std::min(width, count - 1)], Diag::RaggedRow,
                               {countOf(count, "cell"), width, remedy})});
}

/// Whether each line of the record would be a row with numbers, if quotes were ordinary text.
static bool holdsRows(const TableProgram &program, const Record &record) {
  const Header &header = program.header;
  Splitting plain = header.splitting;
  plain.hasQuotes = false;
  RecordReader reader(record.text, plain);
  for (Record line; reader.next(line);) {
    auto isNumber = [&](const ColumnParam &column) {
      return canRead(header, line.fields[column.position], column.format);
    };
    if (line.fields.size() != header.names.size() ||
        !std::ranges::all_of(program.columns, isNumber) ||
        std::ranges::none_of(line.fields,
                             [&](auto field) { return header.fieldReader.isNumber(field); }))
      return false;
  }
  return true;
}

void checkQuotes(const TableProgram &program, const Chunk &chunk, const Record &record) {
  auto refuse = [&](const char *quote, const std::string &fault) {
    throw Error({chunk.diagnose({quote, 1}, Diag::StrayQuote, {fault})});
  };
  if (record.unclosedQuote)
    refuse(record.unclosedQuote, "is never closed");
  if (program.table.quoting == Quoting::Auto &&
      (record.strayQuote == record.longQuote || holdsRows(program, record)))
    refuse(record.longQuote, "takes in the next " + countOf(countLines(record.text), "line") +
                                 ", which --quote=double would allow");
}

} // namespace rpn
