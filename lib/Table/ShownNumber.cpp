#include "Table/ShownNumber.h"

#include "Basic/Unicode.h"
#include "rpn/detail/Rules.h"

#include <charconv>

namespace rpn {
namespace {

bool accept(std::string_view &text, std::string_view start) {
  const bool matches = text.starts_with(start);
  text.remove_prefix(matches ? start.size() : 0);
  return matches;
}

bool acceptSpace(std::string_view &text) {
  return accept(text, " ") || accept(text, "\u00A0") || accept(text, "\u202F") ||
         accept(text, "\u2009");
}

std::string_view takeDigits(std::string_view &text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

/// Consumes a currency sign, which may be a dollar sign after a country's letters, as in R$.
std::string_view takeCurrency(std::string_view &text) {
  const std::size_t letters = text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  std::size_t size = letters <= 2 && text[letters] == '$' ? letters + 1 : 0;
  if (const Character first = text.empty() ? Character{0, 0} : firstCharacter(text);
      (first.code >= U'¢' && first.code <= U'¥') || (first.code >= U'₠' && first.code <= U'⃀') ||
      first.code == U'฿' || first.code == U'￥')
    size = first.size;
  const std::string_view sign = text.substr(0, size);
  text.remove_prefix(size);
  return sign;
}

class Reader {
public:
  Reader(std::string_view text, char decimalMark) : rest(text), decimalMark(decimalMark) {}

  std::optional<ShownNumber> read() {
    readPrefixes();
    // Accounting shows zero as a dash.
    if (rest.empty() && number.isNegative && !isInParentheses && !number.currency.empty())
      return ShownNumber{.digits = "0", .currency = number.currency};
    if (!readMantissa() || !readExponent())
      return std::nullopt;
    readSuffixes();
    return rest.empty() && !isInParentheses ? std::optional(std::move(number)) : std::nullopt;
  }

private:
  bool acceptCurrency() {
    const std::string_view sign =
        number.currency.empty() && !isPercentage ? takeCurrency(rest) : "";
    number.currency += sign;
    return !sign.empty();
  }

  bool acceptSign() {
    if (hasSign)
      return false;
    isInParentheses = accept(rest, "(");
    number.isNegative = isInParentheses || accept(rest, "-") || accept(rest, "−");
    hasSign = number.isNegative || accept(rest, "+");
    return hasSign;
  }

  /// A space may pad a currency sign, but may not separate a lone minus from its digits.
  void readPrefixes() {
    while (acceptSign() || acceptCurrency() || (!number.currency.empty() && acceptSpace(rest))) {
    }
  }

  void readSuffixes() {
    for (std::size_t before = 0; before != rest.size();) {
      before = rest.size();
      acceptSpace(rest);
      acceptCurrency();
      isInParentheses = isInParentheses && !accept(rest, ")");
      if (!isPercentage && number.currency.empty() && accept(rest, "%")) {
        isPercentage = true;
        number.isWhole = false;
        number.exponent -= 2;
      }
    }
  }

  /// Consumes and returns a thousands mark if a digit follows it. Otherwise returns NUL.
  char takeGroupMark() {
    std::string_view after = rest;
    const char other = decimalMark == '.' ? ',' : '.';
    const char mark = acceptSpace(after)                         ? ' '
                      : accept(after, "'") || accept(after, "’") ? '\''
                      : accept(after, {&other, 1})               ? other
                                                                 : '\0';
    if (mark == '\0' || after.empty() || !detail::isDigit(after[0]))
      return '\0';
    rest = after;
    return mark;
  }

  bool readMantissa() {
    number.digits = takeDigits(rest);
    const bool mayGroup =
        !number.digits.empty() && number.digits.size() <= 3 && number.digits[0] != '0';
    while (const char mark = takeGroupMark()) {
      const std::string_view group = takeDigits(rest);
      if (!mayGroup || group.size() != 3 || (number.groupMark != '\0' && mark != number.groupMark))
        return false;
      number.groupMark = mark;
      number.digits += group;
    }
    if (accept(rest, {&decimalMark, 1})) {
      const std::string_view fraction = takeDigits(rest);
      number.digits += fraction;
      number.exponent -= std::ssize(fraction);
      number.isWhole = false;
    }
    return !number.digits.empty();
  }

  bool readExponent() {
    if (rest.find_first_of("eEdD") != 0)
      return true;
    rest.remove_prefix(1);
    const bool isNegative = !accept(rest, "+") && (accept(rest, "-") || accept(rest, "−"));
    const std::string_view digits = takeDigits(rest);
    std::int32_t size = INT32_MAX;
    std::from_chars(digits.begin(), digits.end(), size);
    number.exponent += isNegative ? -size : size;
    number.isWhole = false;
    return !digits.empty() && number.groupMark == '\0';
  }

  std::string_view rest;
  char decimalMark;
  ShownNumber number;
  bool hasSign = false;
  bool isInParentheses = false;
  bool isPercentage = false;
};

} // namespace

std::optional<ShownNumber> readShownNumber(std::string_view text, char decimalMark) {
  return Reader(text, decimalMark).read();
}

std::string ShownNumber::literal() const {
  return (isNegative ? "-" : "") + digits + (isWhole ? "" : 'e' + std::to_string(exponent));
}

std::optional<std::int64_t> ShownNumber::asInt() const {
  const std::size_t last = digits.find_last_not_of('0');
  if (last == std::string::npos)
    return 0;
  const std::int64_t zeros = exponent + static_cast<std::int64_t>(digits.size() - 1 - last);
  if (zeros < 0 || zeros > 18)
    return std::nullopt;
  const std::string text =
      (isNegative ? "-" : "") + digits.substr(0, last + 1) + std::string(zeros, '0');
  std::int64_t value = 0;
  const bool fits =
      std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{};
  return fits ? std::optional(value) : std::nullopt;
}

} // namespace rpn
