// Reads the language's literals in constant evaluation, correctly rounded.
#pragma once

#include "rpn/detail/Rules.h"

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

/// Reads one unsigned literal, which must be the whole of its text.
class NumberReader {
  template <class Take>
  constexpr void readDigits(unsigned base, Take take) {
    while (digitAt(at) < base) {
      take(digitAt(at++));
      if (digitAt(at + 1) < base)
        accept('_');
    }
  }

public:
  constexpr explicit NumberReader(std::string_view literal) : text(literal) {}

  constexpr EmbeddedNumber read(bool negative) {
    const bool isHex = text.size() > 2 && text[0] == '0' && toLower(text[1]) == 'x';
    at = isHex ? 2 : 0;
    std::uint64_t whole = 0;
    bool fits = true;
    readDigits(isHex ? 16 : 10, [&](unsigned digit) {
      fits = fits && !__builtin_mul_overflow(whole, isHex ? 16U : 10U, &whole) &&
             !__builtin_add_overflow(whole, digit, &whole);
      addDigit(digit);
    });
    if (at == text.size() && fits && whole <= std::uint64_t{INT64_MAX} + (negative ? 1 : 0))
      return {true, false, static_cast<std::int64_t>(negative ? 0 - whole : whole)};
    if (accept('.'))
      readDigits(10, [&](unsigned digit) { addDigit(digit), --exponent; });
    if (isHex || (accept('e') && !readExponent()) || at != text.size())
      return {};
    bool overflows = digitCount != 0 && digitCount + exponent > 310;
    const bool vanishes = digitCount == 0 || digitCount + exponent < -325;
    const double size = overflows || vanishes ? 0 : nearestDouble(digits, exponent, overflows);
    return {!overflows, true, 0, negative ? -size : size};
  }

private:
  [[nodiscard]] constexpr unsigned digitAt(std::size_t position) const {
    const char c = position < text.size() ? toLower(text[position]) : ' ';
    return static_cast<unsigned>(isDigit(c) ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : 16);
  }
  constexpr bool accept(char c) {
    const bool matches = at < text.size() && toLower(text[at]) == c;
    at += matches ? 1 : 0;
    return matches;
  }
  /// Of the digits past the most that matter, only whether any is not zero counts.
  constexpr void addDigit(unsigned digit) {
    if (digitCount < BigNumber::mostDigits) {
      digits.multiplyAdd(10, digit);
      digitCount += digits.size != 0 ? 1 : 0;
    } else {
      digits.limbs[0] |= digit != 0 ? 1 : 0;
      ++exponent;
    }
  }
  constexpr bool readExponent() {
    const bool isNegative = !accept('+') && accept('-');
    const std::size_t start = at;
    int size = 0;
    readDigits(10, [&](unsigned digit) {
      size = size > 100'000 ? size : 10 * size + static_cast<int>(digit);
    });
    exponent += isNegative ? -size : size;
    return at != start;
  }

  std::string_view text;
  std::size_t at = 0;
  BigNumber digits;
  int digitCount = 0;
  int exponent = 0;
};

} // namespace rpn::detail
