// Reads the language's literals in constant evaluation, correctly rounded.
#pragma once

#include "rpn/detail/Lexical.h"

#include <cfloat>
#include <cstdint>

namespace rpn::detail {

/// An unsigned integer wide enough for any decimal that can decide a double's rounding.
struct BigNumber {
  static constexpr int mostDigits = 800;
  std::uint32_t limbs[140]{};
  int size = 0;

  constexpr void multiplyAdd(std::uint32_t factor, std::uint64_t carry = 0) {
    for (int i = 0; i < size; ++i, carry >>= 32)
      limbs[i] = static_cast<std::uint32_t>(carry += std::uint64_t{limbs[i]} * factor);
    if (carry != 0)
      limbs[size++] = static_cast<std::uint32_t>(carry);
  }
  constexpr void subtract(const BigNumber &smaller) {
    std::int64_t borrow = 0;
    for (int i = 0; i < size; ++i, borrow >>= 32)
      limbs[i] = static_cast<std::uint32_t>(borrow += std::int64_t{limbs[i]} - smaller.limbs[i]);
    while (size > 0 && limbs[size - 1] == 0)
      --size;
  }
  constexpr bool operator<(const BigNumber &other) const {
    int i = size > other.size ? size : other.size;
    while (i > 0 && limbs[i] == other.limbs[i])
      --i;
    return limbs[i] < other.limbs[i];
  }
};

/// The double nearest to `top` * 10^`exponent`, ties to even, by long division in binary. Sets
/// `overflows` if there is none.
constexpr double nearestDouble(BigNumber top, int exponent, bool &overflows) {
  BigNumber bottom{{1}, 1};
  for (int i = 0; i < (exponent < 0 ? -exponent : exponent); ++i)
    (exponent < 0 ? bottom : top).multiplyAdd(5);
  // Scale until the quotient is in [1/2, 1), or the number proves subnormal.
  for (; !(top < bottom) || exponent < DBL_MIN_EXP; ++exponent)
    bottom.multiplyAdd(2);
  for (top.multiplyAdd(2); top < bottom && exponent > DBL_MIN_EXP; --exponent)
    top.multiplyAdd(2);
  std::uint64_t bits = 0;
  for (int i = 0; i <= DBL_MANT_DIG; ++i, top.multiplyAdd(2)) {
    bits = 2 * bits + (top < bottom ? 0 : 1);
    if (bits % 2 != 0)
      top.subtract(bottom);
  }
  const bool roundsUp = bits % 2 != 0 && (top.size != 0 || bits % 4 == 3);
  // A carry out of the significand lands in the exponent, as it should.
  bits = bits / 2 + (roundsUp ? 1 : 0) + (static_cast<std::uint64_t>(exponent - DBL_MIN_EXP) << 52);
  overflows = exponent > DBL_MAX_EXP || bits >= std::uint64_t{0x7FF} << 52;
  return overflows ? 0 : __builtin_bit_cast(double, bits);
}

struct EmbeddedNumber {
  bool isValid = false;
  bool isFloat = false;
  std::int64_t whole = 0;
  double real = 0;
};

/// A decimal number, as `digits` * 10^`exponent`.
struct Decimal {
  BigNumber digits;
  int digitCount = 0;
  int exponent = 0;

  /// Digits beyond `mostDigits` only set a sticky bit if they are not zero.
  constexpr void addDigit(unsigned digit) {
    if (digitCount < BigNumber::mostDigits) {
      digits.multiplyAdd(10, digit);
      digitCount += digits.size != 0 ? 1 : 0;
    } else {
      digits.limbs[0] |= digit != 0 ? 1 : 0;
      ++exponent;
    }
  }
};

/// The value of the digits in `text`, or UINT64_MAX if it is larger.
constexpr std::uint64_t readWhole(std::string_view text, unsigned base) {
  std::uint64_t whole = 0;
  for (const char c : text) {
    if (!isHexDigit(c))
      continue;
    const auto digit = static_cast<unsigned>(isDigit(c) ? c - '0' : toLower(c) - 'a' + 10);
    if (__builtin_mul_overflow(whole, base, &whole) || __builtin_add_overflow(whole, digit, &whole))
      return UINT64_MAX;
  }
  return whole;
}

constexpr Decimal readDecimal(std::string_view text, const LiteralParts &parts) {
  Decimal number;
  for (std::size_t at = 0; at < parts.fractionEnd; ++at) {
    if (!isDigit(text[at]))
      continue;
    number.addDigit(static_cast<unsigned>(text[at] - '0'));
    number.exponent -= at > parts.wholeEnd ? 1 : 0;
  }
  if (parts.end != parts.fractionEnd) {
    constexpr std::uint64_t beyondAnyDouble = 1'000'000'000;
    const std::string_view exponent = text.substr(parts.fractionEnd + 1);
    const std::uint64_t size = readWhole(exponent, 10);
    number.exponent += static_cast<int>(size < beyondAnyDouble ? size : beyondAnyDouble) *
                       (leadingSign(exponent).isNegative ? -1 : 1);
  }
  return number;
}

/// Reads a literal, `inf` or `nan` with an optional sign, which must be the whole of `text`.
constexpr EmbeddedNumber readEmbeddedNumber(std::string_view text) {
  const auto [signSize, negative] = leadingSign(text);
  text.remove_prefix(signSize);
  if (text == "inf")
    return {true, true, 0, negative ? -__builtin_inf() : __builtin_inf()};
  if (text == "nan")
    return {true, true, 0, __builtin_nan("")};
  const LiteralParts parts = measureLiteral(text);
  if (!startsNumber(text) || parts.end != text.size() || (parts.isHex && parts.end == 2))
    return {};
  if (parts.wholeEnd == parts.end) {
    const std::uint64_t whole = readWhole(text, parts.isHex ? 16 : 10);
    if (whole <= std::uint64_t{INT64_MAX} + (negative ? 1 : 0))
      return {true, false, static_cast<std::int64_t>(negative ? 0 - whole : whole)};
  }
  if (parts.isHex)
    return {};
  const auto [digits, digitCount, exponent] = readDecimal(text, parts);
  bool overflows = digitCount != 0 && digitCount + exponent > 310;
  const bool vanishes = digitCount == 0 || digitCount + exponent < -325;
  const double size = overflows || vanishes ? 0 : nearestDouble(digits, exponent, overflows);
  return {!overflows, true, 0, negative ? -size : size};
}

} // namespace rpn::detail
