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
  /// The column or the options have confirmed the decimal mark. So the other mark groups thousands,
  /// even in a field such as 1,234.
  bool groupsAreSettled = false;
};

/// What a field tells of the decimal mark.
struct MarkInField {
  /// The decimal mark under which the field is a number. If it is one under both, the mark that
  /// gives it a fraction. NUL if the field tells nothing.
  char mark = '\0';
  /// The field is a different number under the other decimal mark, as 1,234 is.
  bool isDoubtful = false;
  /// The field shows the decimal mark only by grouping with the other mark, as 1,234,567 does.
  bool isByGroups = false;
};

/// The fast path for the usual field: a few digits, perhaps with a minus and a decimal mark.
/// Returns false for any other. The digits as an integer and the power of ten are both exact in a
/// double, so one division gives the correctly rounded value.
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

  /// Parses a field into `number`, in its wide form (see wideElementOf()). A missing value is
  /// stored as NaN, or as 1 for an int. Sets `currency` if the number has a currency sign.
  Content read(std::string_view field, const FieldFormat &format, Cell *number,
               std::string &currency) const;

  [[nodiscard]] bool isMissing(std::string_view field) const;
  /// Whether the field is a number under either decimal mark. Complex numbers count, but `true` and
  /// `false` do not.
  [[nodiscard]] bool isNumber(std::string_view field) const;
  [[nodiscard]] MarkInField markIn(std::string_view field) const;
  /// If the field is a whole number that was rounded to become `value`, returns that number as
  /// plain digits with any minus. A number with a fraction or an exponent is meant as a float, and
  /// gives nullopt.
  [[nodiscard]] std::optional<std::string>
  findRoundedWhole(std::string_view field, const FieldFormat &format, double value) const;
  /// The field as UTF-8, without surrounding quotes and spaces.
  [[nodiscard]] std::string textOf(std::string_view field) const;

private:
  Content readSlowly(std::string_view field, const FieldFormat &format, Cell *number,
                     std::string &currency) const;
  [[nodiscard]] bool isMissingNumber(Cell number, ValueType type) const;

  Encoding encoding;
  std::vector<std::string> missingTexts;
  /// The missing texts that are numbers. They are compared by value, so -999 also matches -999.00.
  std::vector<Value> missingNumbers;
};

} // namespace rpn
