// The spelling of spaces and literals, which the compiler's lexers share with Embed.h.
#pragma once

#include "rpn/detail/Rules.h"

namespace rpn::detail {

constexpr bool isAsciiSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Unicode's separators beyond ASCII, and two spaces of no width that come with pasted text.
constexpr bool isWideSpace(char32_t code) {
  return code == 0xA0 || code == 0x1680 || (code >= 0x2000 && code <= 0x200B) || code == 0x2028 ||
         code == 0x2029 || code == 0x202F || code == 0x205F || code == 0x3000 || code == 0xFEFF;
}

/// The character at `at`, or NUL past the end.
constexpr char charAt(std::string_view text, std::size_t at) {
  return at < text.size() ? text[at] : '\0';
}

inline constexpr std::string_view wideMinus = "−";

struct Sign {
  /// In bytes; 0 if there is none.
  std::size_t size = 0;
  bool isNegative = false;
};

constexpr Sign leadingSign(std::string_view text) {
  if (const char c = charAt(text, 0); c == '+' || c == '-')
    return {1, c == '-'};
  return text.starts_with(wideMinus) ? Sign{wideMinus.size(), true} : Sign{};
}

/// Whether `text` starts with a digit, or with a point and a digit.
constexpr bool startsNumber(std::string_view text) {
  return isDigit(charAt(text, charAt(text, 0) == '.' ? 1 : 0));
}

constexpr bool isHexDigit(char c) { return isDigit(c) || (toLower(c) >= 'a' && toLower(c) <= 'f'); }

/// Skips digits, and single underscores between them.
template <bool (*IsDigit)(char)>
constexpr std::size_t skipDigits(std::string_view text, std::size_t at) {
  while (IsDigit(charAt(text, at)))
    at += charAt(text, at + 1) == '_' && IsDigit(charAt(text, at + 2)) ? 2U : 1U;
  return at;
}

/// The offsets at which the parts of an unsigned literal end. An absent part ends where the
/// previous one does.
struct LiteralParts {
  bool isHex = false;
  std::size_t wholeEnd = 0;
  std::size_t fractionEnd = 0;
  std::size_t end = 0;
};

/// Measures the longest literal that `text` starts with. A bare `0x` counts, and is malformed.
constexpr LiteralParts measureLiteral(std::string_view text) {
  if (charAt(text, 0) == '0' && toLower(charAt(text, 1)) == 'x') {
    const std::size_t end = skipDigits<isHexDigit>(text, 2);
    return {true, end, end, end};
  }
  const std::size_t wholeEnd = skipDigits<isDigit>(text, 0);
  // Two points make a range, as in 0..n.
  const bool hasPoint = charAt(text, wholeEnd) == '.' && charAt(text, wholeEnd + 1) != '.';
  const std::size_t fractionEnd = hasPoint ? skipDigits<isDigit>(text, wholeEnd + 1) : wholeEnd;
  if (toLower(charAt(text, fractionEnd)) == 'e') {
    const std::size_t digits = fractionEnd + 1 + leadingSign(text.substr(fractionEnd + 1)).size;
    if (isDigit(charAt(text, digits)))
      return {false, wholeEnd, fractionEnd, skipDigits<isDigit>(text, digits)};
  }
  return {false, wholeEnd, fractionEnd, fractionEnd};
}

} // namespace rpn::detail
