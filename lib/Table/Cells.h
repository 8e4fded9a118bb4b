// What a cell holds: a number, a missing value, or text.
#pragma once

#include "Engine/Values.h"
#include "rpn/Table.h"
#include "rpn/detail/Lexical.h"

#include <array>
#include <vector>

namespace rpn {

/// How the cells of one column are to be read.
struct CellFormat {
  ValueType type = ValueType::Float;
  char decimalMark = '.';
  /// The column or the options have shown that 1,234 with the other mark is a whole number.
  bool groupsAreSettled = false;
};

/// What a cell tells of the decimal mark.
struct MarkInCell {
  /// Of the reading in which it has a fraction, or else of its only reading. NUL if it tells
  /// nothing.
  char mark = '\0';
  /// With the other mark it is another number, as 1,234 is.
  bool isDoubtful = false;
  /// It shows the mark only by grouping with the other, as 1,234,567 does.
  bool isByGroups = false;
};

/// Most cells are a few digits with a sign and a mark. As one whole number they fit a double, and
/// so does the power of ten, which leaves one division, and one rounding.
inline bool readShortNumber(std::string_view cell, const CellFormat &format, Cell &number) {
  static constexpr auto powers = std::to_array<double>(
      {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15});
  const bool isNegative = cell.starts_with('-');
  cell.remove_prefix(isNegative ? 1 : 0);
  if (cell.size() >= powers.size())
    return false;
  const char *at = cell.begin();
  std::int64_t whole = 0;
  auto takeDigits = [&] {
    for (; at != cell.end() && detail::isDigit(*at); ++at)
      whole = 10 * whole + (*at - '0');
  };
  takeDigits();
  const bool hasMark =
      at != cell.end() && *at == format.decimalMark && format.type != ValueType::Int;
  const char *fraction = at += hasMark ? 1 : 0;
  takeDigits();
  if (at != cell.end() || cell.size() == (hasMark ? 1U : 0U))
    return false;
  if (format.type == ValueType::Int)
    number.i = isNegative ? -whole : whole;
  else
    number.f = static_cast<double>(whole) / powers[at - fraction] * (isNegative ? -1 : 1);
  return true;
}

class CellReader {
public:
  enum class Content : std::uint8_t { Number, Missing, Text };

  CellReader(const TableOptions &options, Encoding encoding);

  /// Writes the wide cells of Array/Elements.h. A missing value is NaN, or 1 in an int. Sets
  /// `currency` if the number has a sign of one.
  Content read(std::string_view cell, const CellFormat &format, Cell *number,
               std::string &currency) const;

  [[nodiscard]] bool isMissing(std::string_view cell) const;
  /// With either mark. A complex number is one, and a truth value is not.
  [[nodiscard]] bool isNumber(std::string_view cell) const;
  [[nodiscard]] MarkInCell markIn(std::string_view cell) const;
  /// Given a cell that a parameter has as `value`: the whole number in it, with a plain sign, if
  /// that is not exactly `value`. A number with a fraction or an exponent is meant as a float, and
  /// gives nothing.
  [[nodiscard]] std::optional<std::string>
  findRoundedWhole(std::string_view cell, const CellFormat &format, double value) const;
  /// As UTF-8, without quotes and spaces.
  [[nodiscard]] std::string textOf(std::string_view cell) const;

private:
  Content readSlowly(std::string_view cell, const CellFormat &format, Cell *number,
                     std::string &currency) const;
  [[nodiscard]] bool isMissingNumber(Cell number, ValueType type) const;

  Encoding encoding;
  std::vector<std::string> missingTexts;
  /// So that -999 also stands for -999.00.
  std::vector<Value> missingNumbers;
};

} // namespace rpn
