#include "Table/Cells.h"

#include "Basic/Numbers.h"
#include "Engine/Warnings.h"
#include "Table/Records.h"
#include "rpn/detail/Rules.h"

#include <charconv>

namespace rpn {

static std::optional<Cell> readPlain(std::string_view text, ValueType type) {
  Cell value{};
  const auto [end, error] = type == ValueType::Int
                                ? std::from_chars(text.begin(), text.end(), value.i)
                                : std::from_chars(text.begin(), text.end(), value.f);
  if (end != text.end() || text.ends_with(')'))
    return std::nullopt;
  // Too small is zero, as in a program.
  if (error == std::errc::result_out_of_range && type != ValueType::Int)
    if (const auto tiny = Value::parse(text))
      return Cell{.f = tiny->asFloat()};
  return error == std::errc{} ? std::optional(value) : std::nullopt;
}

static std::optional<Cell> readReal(std::string_view cell, ValueType type, char decimalMark) {
  if (decimalMark == '.')
    if (const auto value = readPlain(cell, type))
      return value;
  cell = trimCell(cell);
  if (cell.empty())
    return type == ValueType::Int ? std::nullopt : std::optional(Cell{.f = NAN});
  const bool hasWideMinus = cell.starts_with("−");
  cell.remove_prefix(hasWideMinus ? 3 : cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0);
  std::string plain(hasWideMinus ? 1 : 0, '-');
  plain += cell;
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

/// 1.5, 2j or 1+2j, which may stand between parentheses, as Python writes it.
static std::optional<std::array<Cell, 2>> readComplex(std::string_view cell, char decimalMark) {
  auto readPart = [&](std::string_view part) {
    return trimCell(part).empty() ? std::nullopt : readReal(part, ValueType::Float, decimalMark);
  };
  cell = trimCell(cell);
  if (cell.empty())
    return std::array{Cell{.f = NAN}, Cell{.f = NAN}};
  if (cell.starts_with('(') && cell.ends_with("j)"))
    cell = cell.substr(1, cell.size() - 2);
  const bool hasImaginary = cell.ends_with('j');
  cell.remove_suffix(hasImaginary ? 1 : 0);
  const std::size_t split = hasImaginary ? findImaginaryPart(cell) : cell.size();
  const auto real = split == 0 ? Cell{.f = 0} : readPart(cell.substr(0, split));
  const auto imaginary = hasImaginary ? readPart(cell.substr(split)) : Cell{.f = 0};
  return real && imaginary ? std::optional(std::array{*real, *imaginary}) : std::nullopt;
}

bool readCell(std::string_view cell, ValueType type, char decimalMark, std::vector<Cell> &numbers) {
  if (isComplex(type)) {
    const auto parts = readComplex(cell, decimalMark);
    if (parts && type == ValueType::Complex64 && overflowsFloat32({(*parts)[0].f, (*parts)[1].f}))
      return false;
    if (parts)
      numbers.insert(numbers.end(), parts->begin(), parts->end());
    return parts.has_value();
  }
  const auto number = readReal(cell, type, decimalMark);
  if (number && type == ValueType::Float32 && overflowsFloat32(number->f))
    return false;
  if (number)
    numbers.push_back(*number);
  return number.has_value();
}

bool isNumber(std::string_view cell, char decimalMark) {
  return readComplex(cell, decimalMark).has_value();
}

std::optional<std::string> findRoundedWhole(std::string_view cell, ValueType type, double value) {
  cell = trimCell(cell);
  cell.remove_prefix(std::min(cell.find_first_of("123456789.,"), cell.size()));
  if (cell.empty() || !std::ranges::all_of(cell, detail::isDigit))
    return std::nullopt;
  // Most such cells are ints, which need no printing.
  std::int64_t size = 0;
  const bool isInt = std::from_chars(cell.begin(), cell.end(), size).ec == std::errc{};
  if (isInt ? holdsExactly(type, size) : cell == formatWhole(std::fabs(value)))
    return std::nullopt;
  return (value < 0 ? "-" : "") + std::string(cell);
}

/// Needs room for two floats.
static char *writeNumber(char *out, const Cell *number, ValueType type) {
  if (type == ValueType::Int)
    return std::to_chars(out, out + maxFloatSize, number->i).ptr;
  if (type == ValueType::Float)
    return writeFloat(out, number->f);
  const Value wide = isComplex(type) ? Value(std::complex(number[0].f, number[1].f)) : number->f;
  return std::ranges::copy(convertValue(wide, type).toString(), out).out;
}

void appendCell(std::string &text, const Cell *number, ValueType type, char decimalMark,
                char separator) {
  if (type != ValueType::Int &&
      (std::isnan(number[0].f) || (isComplex(type) && std::isnan(number[1].f))))
    return;
  std::array<char, 2 * maxFloatSize> digits; // NOLINT(*-member-init)
  char *end = writeNumber(digits.data(), number, type);
  if (decimalMark != '.')
    std::replace(digits.data(), end, '.', decimalMark);
  if (decimalMark == separator)
    text += quoteCell({digits.data(), end}, separator);
  else
    text.append(digits.data(), end);
}

char markIn(std::string_view cell) {
  for (const char mark : {'.', ','})
    if (cell.find(mark) != std::string_view::npos && isNumber(cell, mark))
      return mark;
  return '\0';
}

static bool partMayGroupThousands(std::string_view cell) {
  cell.remove_prefix(std::min(cell.find_first_of("0123456789.,"), cell.size()));
  const std::size_t mark = cell.find_first_of(".,");
  return mark >= 1 && mark <= 3 && cell[0] != '0' && cell.size() == mark + 4 &&
         cell.find_first_of("eE") == std::string_view::npos;
}

bool mayGroupThousands(std::string_view cell) {
  cell = trimCell(cell);
  cell = cell.substr(0, cell.find('j'));
  const std::size_t split = findImaginaryPart(cell);
  auto leavesDoubt = [](std::string_view part) {
    return part.find_first_of(".,") == std::string_view::npos ||
           partMayGroupThousands(trimCell(part));
  };
  return leavesDoubt(cell.substr(0, split)) && leavesDoubt(cell.substr(split));
}

} // namespace rpn
