#include "Parse/Mu/Number.h"

#include "Basic/Numbers.h"
#include "rpn/detail/Rules.h"

namespace rpn::muparser {

std::optional<double> readNumber(std::string_view text, std::uint32_t &position, char decimalMark,
                                 char groupMark) {
  std::size_t at = position;
  auto accept = [&](char wanted) {
    const bool matches = at < text.size() && text[at] == wanted;
    at += matches ? 1 : 0;
    return matches;
  };
  // The number is copied here in RPN's syntax, for rpn::readNumber() to convert.
  std::string literal = "0";
  auto copyDigits = [&] {
    const std::size_t first = at;
    for (; at < text.size() && detail::isDigit(text[at]); ++at)
      literal += text[at];
    return at - first;
  };
  const bool isNegative = !accept('+') && accept('-');
  std::size_t digits = copyDigits();
  const std::size_t firstGroup = digits;
  while (groupMark != '\0' && digits != 0 && accept(groupMark))
    if (firstGroup > 3 || copyDigits() != 3)
      return std::nullopt;
  literal += '.';
  digits += accept(decimalMark) ? copyDigits() : 0;
  if (digits == 0)
    return std::nullopt;
  literal += '0';
  if (accept('e') || accept('E')) {
    literal += !accept('+') && accept('-') ? "e-" : "e";
    if (copyDigits() == 0)
      return std::nullopt;
  }
  const NumberLiteral number = rpn::readNumber(literal, isNegative);
  if (number.status != NumberLiteral::Status::Valid)
    return std::nullopt;
  position = static_cast<std::uint32_t>(at);
  return number.value.asFloat();
}

} // namespace rpn::muparser
