// What a field holds: a number, a missing value, or text.
#pragma once

#include "Engine/Values.h"
#include "rpn/Table.h"
#include "rpn/detail/Lexical.h"

#include <array>
#include <vector>

namespace rpn {

/// How the fields of one column are to be read.
struct FieldFormat {
  ValueType type = ValueType::Float;
  char decimalMark = '.';
  /// The column or the options have shown that 1,234 with the other mark is a whole number.
  bool groupsAreSettled = false;
};

/// What a field tells of the decimal mark.
struct MarkInField {
  /// Of the reading in which it has a fraction, or else of its only reading. NUL if it tells
  /// nothing.
  char mark = '\0';
  /// With the other mark it is another number, as 1,234 is.
  bool isDoubtful = false;
  /// It shows the mark only by grouping with the other, as 1,234,567 does.
  bool isByGroups = false;
};

/// Most fields are a few digits with a sign and a mark. As one whole number they fit a double, and
/// so does the power of ten, which leaves one division, and one rounding.
inline bool readShortNumber(std::string_view field, const FieldFormat &format, Cell &number) {
  static constexpr auto powers = std::to_array<double>(
      {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15});
  const bool isNegative = field.starts_with('-');
  field.remove_prefix(isNegative ? 1 : 0);
  if (field.size() >= powers.size())
    return false;
  const char *at = field.begin();
  std::int64_t whole = 0;
  auto takeDigits = [&] {
    for (; at != field.end() && detail::isDigit(*at); ++at)
      whole = 10 * whole + (*at - '0');
  };
  takeDigits();
  const bool hasMark =
      at != field.end() && *at == format.decimalMark && format.type != ValueType::Int;
  const char *fraction = at += hasMark ? 1 : 0;
  takeDigits();
  if (at != field.end() || field.size() == (hasMark ? 1U : 0U))
    return false;
  if (format.type == ValueType::Int)
    number.i = isNegative ? -whole : whole;
  else
    number.f = static_cast<double>(whole) / powers[at - fraction] * (isNegative ? -1 : 1);
  return true;
}

class FieldReader {
public:
  enum class Content : std::uint8_t { Number, Missing, Text };

  FieldReader(const TableOptions &options, Encoding encoding);

  /// Writes the wide cells of Array/Elements.h. A missing value is NaN, or 1 in an int. Sets
  /// `currency` if the number has a sign of one.
  Content read(std::string_view field, const FieldFormat &format, Cell *number,
               std::string &currency) const;

  [[nodiscard]] bool isMissing(std::string_view field) const;
  /// With either mark. A complex number is one, and a truth value is not.
  [[nodiscard]] bool isNumber(std::string_view field) const;
  [[nodiscard]] MarkInField markIn(std::string_view field) const;
  /// Given a field that a parameter has as `value`: the whole number in it, with a plain sign, if
  /// that is not exactly `value`. A number with a fraction or an exponent is meant as a float, and
  /// gives nothing.
  [[nodiscard]] std::optional<std::string>
  findRoundedWhole(std::string_view field, const FieldFormat &format, double value) const;
  /// As UTF-8, without quotes and spaces.
  [[nodiscard]] std::string textOf(std::string_view field) const;

private:
  Content readSlowly(std::string_view field, const FieldFormat &format, Cell *number,
                     std::string &currency) const;
  [[nodiscard]] bool isMissingNumber(Cell number, ValueType type) const;

  Encoding encoding;
  std::vector<std::string> missingTexts;
  /// So that -999 also stands for -999.00.
  std::vector<Value> missingNumbers;
};

} // namespace rpn
