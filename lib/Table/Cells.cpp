#include "Table/Cells.h"

#include "Basic/Numbers.h"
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
  if (error == std::errc::result_out_of_range && type == ValueType::Float)
    if (const auto tiny = Value::parse(text))
      return Cell{.f = tiny->asFloat()};
  return error == std::errc{} ? std::optional(value) : std::nullopt;
}

std::optional<Cell> readCell(std::string_view cell, ValueType type, char decimalMark) {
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

std::optional<std::string> findRoundedWhole(std::string_view cell, double value) {
  cell = trimCell(cell);
  cell.remove_prefix(std::min(cell.find_first_of("123456789.,"), cell.size()));
  if (cell.empty() || !std::ranges::all_of(cell, detail::isDigit))
    return std::nullopt;
  // Most such cells are ints, which need no printing.
  std::int64_t size = 0;
  const bool isInt = std::from_chars(cell.begin(), cell.end(), size).ec == std::errc{};
  if (isInt ? fitsInFloat(size) : cell == formatWhole(std::fabs(value)))
    return std::nullopt;
  return (value < 0 ? "-" : "") + std::string(cell);
}

void appendCell(std::string &text, Cell value, ValueType type, char decimalMark, char separator) {
  if (type == ValueType::Float && std::isnan(value.f))
    return;
  std::array<char, maxFloatSize> digits; // NOLINT(*-member-init)
  char *end = type == ValueType::Int ? std::to_chars(digits.begin(), digits.end(), value.i).ptr
                                     : writeFloat(digits.data(), value.f);
  if (decimalMark != '.')
    std::replace(digits.data(), end, '.', decimalMark);
  if (decimalMark == separator)
    text += quoteCell({digits.data(), end}, separator);
  else
    text.append(digits.data(), end);
}

char markIn(std::string_view cell) {
  for (const char mark : {'.', ','})
    if (cell.find(mark) != std::string_view::npos && readCell(cell, ValueType::Float, mark))
      return mark;
  return '\0';
}

bool mayGroupThousands(std::string_view cell) {
  cell = trimCell(cell);
  cell.remove_prefix(std::min(cell.find_first_of("0123456789.,"), cell.size()));
  const std::size_t mark = cell.find_first_of(".,");
  return mark >= 1 && mark <= 3 && cell[0] != '0' && cell.size() == mark + 4 &&
         cell.find_first_of("eE") == std::string_view::npos;
}

} // namespace rpn
