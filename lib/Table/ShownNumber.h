// Numbers as spreadsheets and reports show them: ($1,250.50), 12,5 %, 1'000, 2.5D-02.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rpn {

struct ShownNumber {
  /// The value, if it is a whole number that fits an int.
  [[nodiscard]] std::optional<std::int64_t> asInt() const;
  /// The number as a literal of the language, with any minus. If `isWhole`, it has no exponent.
  [[nodiscard]] std::string literal() const;

  bool isNegative = false;
  /// The magnitude is `digits` * 10^`exponent`.
  std::string digits;
  std::int64_t exponent = 0;
  /// It has neither a decimal mark nor an exponent, nor is it a percentage.
  bool isWhole = true;
  /// The mark between its groups of three digits, or NUL. All kinds of space count as ' '.
  char groupMark = '\0';
  std::string currency;
};

/// `text` is UTF-8, without quotes.
std::optional<ShownNumber> readShownNumber(std::string_view text, char decimalMark);

} // namespace rpn
