#include "Table/Fields.h"

#include "Basic/Numbers.h"
#include "Basic/Unicode.h"
#include "Engine/Warnings.h"
#include "Table/ShownNumber.h"
#include "Table/TextStream.h"
#include "rpn/detail/Rules.h"

#include <charconv>

namespace rpn {

using Content = FieldReader::Content;

static std::optional<Cell> readPlain(std::string_view text, ValueType type) {
  Cell value{};
  const auto [end, error] = type == ValueType::Int
                                ? std::from_chars(text.begin(), text.end(), value.i)
                                : std::from_chars(text.begin(), text.end(), value.f);
  if (end != text.end() || text.ends_with(')'))
    return std::nullopt;
  // A number that underflows is zero, as it is in a program.
  if (error == std::errc::result_out_of_range && type != ValueType::Int)
    if (const auto tiny = Value::parse(text))
      return Cell{.f = tiny->asFloat()};
  return error == std::errc{} ? std::optional(value) : std::nullopt;
}

static std::optional<Cell> readReal(std::string_view field, ValueType type, char decimalMark) {
  field = trimSpaces(field);
  const bool hasWideMinus = field.starts_with("−");
  field.remove_prefix(hasWideMinus                                         ? 3
                      : field.starts_with('+') && !field.starts_with("+-") ? 1
                                                                           : 0);
  std::string plain(hasWideMinus ? 1 : 0, '-');
  plain += field;
  if (decimalMark != '.')
    for (char &c : plain)
      c = c == decimalMark ? '.' : c == '.' ? decimalMark : c;
  return readPlain(plain, type);
}

/// Where the imaginary part starts: at the last sign that is not an exponent's, or else at 0.
static std::size_t findImaginaryPart(std::string_view text) {
  for (std::size_t at = text.size(); at-- > 1;) {
    const bool isSign = text[at] == '+' || text[at] == '-' || text.substr(at).starts_with("−");
    if (isSign && detail::toLower(text[at - 1]) != 'e')
      return at;
  }
  return 0;
}

/// Reads 1.5, 2j or 1+2j. The last two may be in parentheses, as Python writes them.
static std::optional<std::array<Cell, 2>> readComplex(std::string_view field, char decimalMark) {
  auto readPart = [&](std::string_view part) {
    return readReal(part, ValueType::Float, decimalMark);
  };
  if (field.empty())
    return std::nullopt;
  if (field.starts_with('(') && field.ends_with("j)"))
    field = field.substr(1, field.size() - 2);
  const bool hasImaginary = field.ends_with('j');
  field.remove_suffix(hasImaginary ? 1 : 0);
  const std::size_t split = hasImaginary ? findImaginaryPart(field) : field.size();
  const auto real = split == 0 ? Cell{.f = 0} : readPart(field.substr(0, split));
  const auto imaginary = hasImaginary ? readPart(field.substr(split)) : Cell{.f = 0};
  return real && imaginary ? std::optional(std::array{*real, *imaginary}) : std::nullopt;
}

static bool isStandardGap(std::string_view text) {
  return text.empty() || std::ranges::any_of(std::array{"na", "n/a", "#n/a", "null", "none"},
                                             [&](const char *each) {
                                               return detail::equalsIgnoringCase(text, each);
                                             });
}

static std::optional<Cell> readShown(std::string_view text, const FieldFormat &format,
                                     std::string &currency) {
  const bool isTrue = detail::equalsIgnoringCase(text, "true");
  if (isTrue || detail::equalsIgnoringCase(text, "false"))
    return readPlain(isTrue ? "1" : "0", format.type);
  const auto shown = readShownNumber(text, format.decimalMark);
  if (!shown)
    return std::nullopt;
  const bool isDoubtful = (shown->groupMark == '.' || shown->groupMark == ',') &&
                          !format.groupsAreSettled && readShownNumber(text, shown->groupMark);
  if (isDoubtful)
    return std::nullopt;
  currency = shown->currency;
  if (format.type != ValueType::Int)
    return readPlain(shown->literal(), format.type);
  const auto whole = shown->asInt();
  return whole ? std::optional(Cell{.i = *whole}) : std::nullopt;
}

FieldReader::FieldReader(const TableOptions &options, Encoding encoding) : encoding(encoding) {
  for (const std::string &text : options.missing) {
    missingTexts.push_back(toLowerCase(trimSpaces(text)));
    if (const auto number = Value::parse(text);
        number && !number->isComplex() && text.find_first_of("xX") == std::string::npos)
      missingNumbers.push_back(*number);
  }
}

std::string FieldReader::textOf(std::string_view field) const {
  return std::string(trimField(decode(field, encoding)));
}

bool FieldReader::isMissing(std::string_view field) const {
  const std::string text = textOf(field);
  return isStandardGap(text) ||
         (!missingTexts.empty() && std::ranges::count(missingTexts, toLowerCase(text)) != 0);
}

bool FieldReader::isMissingNumber(Cell number, ValueType type) const {
  return std::ranges::any_of(missingNumbers, [&](const Value &each) {
    return type != ValueType::Int          ? each.asFloat() == number.f
           : each.type() == ValueType::Int ? each.asInt() == number.i
                                           : each.asFloat() == static_cast<double>(number.i);
  });
}

Content FieldReader::read(std::string_view field, const FieldFormat &format, Cell *number,
                          std::string &currency) const {
  if (!isComplex(format.type) && readShortNumber(field, format, *number) &&
      !isMissingNumber(*number, format.type) && std::ranges::count(missingTexts, field) == 0)
    return Content::Number;
  if (const auto value =
          format.decimalMark == '.' && format.type == ValueType::Float && missingTexts.empty()
              ? readPlain(field, format.type)
              : std::nullopt) {
    *number = *value;
    return Content::Number;
  }
  const Content content =
      isMissing(field) ? Content::Missing : readSlowly(field, format, number, currency);
  if (content == Content::Missing)
    std::fill_n(number, portCountOf(format.type),
                format.type == ValueType::Int ? Cell{.i = 1} : Cell{.f = NAN});
  return content;
}

Content FieldReader::readSlowly(std::string_view field, const FieldFormat &format, Cell *number,
                                std::string &currency) const {
  const std::string text = textOf(field);
  std::optional<std::array<Cell, 2>> parts;
  if (isComplex(format.type))
    parts = readComplex(text, format.decimalMark);
  else if (const auto real = readReal(text, format.type, format.decimalMark))
    parts = {*real, Cell{.f = 0}};
  if (const auto shown = parts ? std::nullopt : readShown(text, format, currency))
    parts = {*shown, Cell{.f = 0}};
  if (parts && (*parts)[1].f == 0 && isMissingNumber((*parts)[0], format.type))
    return Content::Missing;
  const bool isSingle = format.type == ValueType::Float32 || format.type == ValueType::Complex64;
  if (!parts || (isSingle && overflowsFloat32({(*parts)[0].f, (*parts)[1].f})))
    return Content::Text;
  std::copy_n(parts->begin(), portCountOf(format.type), number);
  return Content::Number;
}

bool FieldReader::isNumber(std::string_view field) const {
  const std::string text = textOf(field);
  return std::ranges::any_of(std::array{'.', ','}, [&](char mark) {
    return readShownNumber(text, mark) || readComplex(text, mark);
  });
}

static MarkInField markInReal(std::string_view text) {
  const auto withPoint = readShownNumber(text, '.');
  const auto withComma = readShownNumber(text, ',');
  if (withPoint && withComma)
    return {text[text.find_first_of(".,")], true};
  if (!withPoint && !withComma)
    return {};
  const char mark = withPoint ? '.' : ',';
  return {mark, false, text.find(mark) == std::string_view::npos};
}

MarkInField FieldReader::markIn(std::string_view field) const {
  if (field.find_first_of(".,") == std::string_view::npos || isMissing(field))
    return {};
  const std::string text = textOf(field);
  if (!text.ends_with('j') && !text.ends_with("j)"))
    return markInReal(text);
  const char mark = text[text.find_first_of(".,")];
  if (!readComplex(text, mark))
    return {};
  const std::size_t first = text.starts_with('(') ? 1 : 0;
  const std::string_view parts = std::string_view(text).substr(first, text.find('j') - first);
  auto leavesDoubt = [&](std::string_view part) {
    return part.find(mark) == std::string_view::npos || markInReal(trimSpaces(part)).isDoubtful;
  };
  const std::size_t split = findImaginaryPart(parts);
  return {mark, leavesDoubt(parts.substr(0, split)) && leavesDoubt(parts.substr(split))};
}

std::optional<std::string> FieldReader::findRoundedWhole(std::string_view field,
                                                         const FieldFormat &format,
                                                         double value) const {
  auto shown = readShownNumber(textOf(field), format.decimalMark);
  if (!shown || !shown->isWhole)
    return std::nullopt;
  shown->digits.erase(0, shown->digits.find_first_not_of('0'));
  // Most such fields are ints, which need no printing.
  const auto whole = shown->asInt();
  if (whole ? holdsExactly(format.type, *whole) : shown->digits == formatWhole(std::fabs(value)))
    return std::nullopt;
  return shown->literal();
}

} // namespace rpn
