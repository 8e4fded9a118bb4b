#include "Table/TextLines.h"

#include "rpn/detail/Rules.h"

namespace rpn {

static bool isLetterByte(char c) {
  return !isAscii(c) || (detail::toLower(c) >= 'a' && detail::toLower(c) <= 'z');
}

bool hasLetter(std::string_view text) { return std::ranges::any_of(text, isLetterByte); }

static bool startsWithWord(std::string_view text, std::initializer_list<std::string_view> words) {
  const std::string_view first(text.begin(), std::ranges::find_if_not(text, isLetterByte));
  return std::ranges::any_of(
      words, [&](std::string_view word) { return detail::equalsIgnoringCase(first, word); });
}

/// True for 12 kg and -1,2,3, but not for the units 1/s and 10^3 t.
static bool startsLikeNumber(std::string_view text) {
  const std::size_t first = text.find_first_not_of("+-.,(<>~$ ");
  return first < text.size() && detail::isDigit(text[first]) && !text.starts_with("1/") &&
         !text.starts_with("10^") && !text.starts_with("(10");
}

/// True for CHF 5.00 and ca. 500, but not for the units m3/s and per 100 000.
static bool endsInNumber(std::string_view text, const FieldReader &fieldReader) {
  const std::size_t space = text.find(' ');
  return space != std::string_view::npos && fieldReader.isNumber(text.substr(space + 1)) &&
         !startsWithWord(text, {"per", "in", "x"});
}

bool TextLine::hasNumber() const {
  return std::ranges::any_of(record.fields,
                             [&](auto field) { return header.fieldReader.isNumber(field); });
}

bool TextLine::hasNoteLabel() const {
  const std::string first = header.fieldReader.textOf(record.fields[0]);
  const bool isLabel = !first.empty() && isLetterByte(first[0]) &&
                       (first.ends_with(':') || first.find(": ") != std::string::npos);
  const bool isMarked = first.starts_with("©") || first.starts_with("†") ||
                        (first.find_first_of("*(") == 0 && hasLetter(record.text));
  return isLabel || isMarked ||
         startsWithWord(
             first, {"source", "sources", "note", "notes", "footnote", "footnotes", "copyright"});
}

/// Whether the first field is a word, although that column has numbers in the other rows.
bool TextLine::hasWordForNumber() const {
  const std::string first = header.fieldReader.textOf(record.fields[0]);
  return header.isNumeric[0] && hasLetter(first) && !startsLikeNumber(first) &&
         !header.fieldReader.isMissing(first) && !header.fieldReader.isNumber(first);
}

bool TextLine::isText(bool usesText, bool usesNumber) const {
  if (isWhole)
    return usesText && !usesNumber;
  if (hasNoteLabel() &&
      (!usesNumber || record.fields.size() > header.names.size() || header.splitting.isAligned))
    return true;
  if (hasWordForNumber() || (usesText && !usesNumber))
    return true;
  // One word may be the name of a row whose values are left off.
  return !hasNumber() &&
         (record.fields.size() > header.names.size() || header.splitting.isAligned ||
          trimField(record.text).find(' ') != std::string_view::npos || !hasLetter(record.text));
}

bool TextLine::mayBeUnits() const {
  if (record.text.find_first_not_of("-=+|:,; \t") == std::string_view::npos &&
      (record.text.find("--") != std::string_view::npos ||
       record.text.find("==") != std::string_view::npos))
    return true;
  if (hasNumber() && (isWhole || !mayBeNote()))
    return false;
  std::vector<bool> wantsNumber = header.isNumeric;
  for (const ColumnParam &column : program.columns) {
    wantsNumber[column.position] = true;
    if (isWhole && endsInNumber(trimField(record.fields[column.position]), header.fieldReader))
      return false;
  }
  // A date, or an amount with its unit, shows that the line is a row.
  if (isWhole && std::ranges::any_of(record.fields,
                                     [](auto field) { return startsLikeNumber(trimField(field)); }))
    return false;
  // Units need a letter or one of % $ [, since a dash or a question mark could be a missing value.
  for (std::size_t column = 0; isWhole && column < wantsNumber.size(); ++column)
    if (const std::string_view field = record.fields[column];
        wantsNumber[column] && !header.fieldReader.isMissing(field) &&
        (hasLetter(field) || field.find_first_of("%$[") != std::string_view::npos))
      return true;
  return !isWhole && hasLetter(record.text);
}

bool TextLine::mayBeNote() const {
  if (hasNoteLabel() || (hasWordForNumber() && !isWhole))
    return true;
  if (hasNumber() || !hasLetter(record.text) || startsLikeNumber(trimField(record.fields[0])))
    return false;
  const auto spaces = std::ranges::count(trimField(record.fields[0]), ' ');
  return !isWhole || spaces >= 3 ||
         (hasWordForNumber() && (spaces > 0 || record.fields.size() > 1));
}

bool isLabelledTotal(const Header &header, std::string_view line) {
  Record record;
  RecordReader(line, header.splitting).next(record);
  for (const std::string_view field : record.fields) {
    if (header.fieldReader.isMissing(field) || header.fieldReader.isNumber(field))
      continue;
    const std::string label = toLowerCase(header.fieldReader.textOf(field));
    const std::string_view last = std::string_view(label).substr(label.rfind(' ') + 1);
    return startsWithWord(label, {"total", "totals", "subtotal", "sum", "summe", "gesamt",
                                  "insgesamt", "totale", "totaal", "overall"}) ||
           startsWithWord(last, {"total", "totals"}) || label == "all";
  }
  return false;
}

} // namespace rpn
