// Rules of the language that the compiler shares with formulas parsed at C++ compile time.
#pragma once

#include <cstddef>
#include <string_view>

namespace rpn::detail {

/// A literal whole exponent of at most this size is computed by multiplication.
inline constexpr int maxMultipliedExponent = 8;

constexpr bool isMultipliedExponent(double exponent) {
  return exponent >= -maxMultipliedExponent && exponent <= maxMultipliedExponent &&
         exponent == static_cast<int>(exponent);
}

/// Raises `base` to a small power. Every back end uses this, so that all multiply in the same order
/// and round alike.
template <class T, class Multiply, class Divide>
// NOLINTNEXTLINE(misc-no-recursion): a caller's `multiply` may be part of a recursive descent.
constexpr T multipliedPower(const T &base, int exponent, const T &one, Multiply multiply,
                            Divide divide) {
  const int size = exponent < 0 ? -exponent : exponent;
  T power = size == 0 ? one : base;
  for (int bit = maxMultipliedExponent / 2; bit > 0; bit /= 2) {
    if (size < 2 * bit)
      continue;
    power = multiply(power, power);
    if ((size & bit) != 0)
      power = multiply(power, base);
  }
  return exponent < 0 ? divide(one, power) : power;
}

constexpr double multipliedPower(double base, int exponent) {
  return multipliedPower(
      base, exponent, 1.0, [](double a, double b) { return a * b; },
      [](double a, double b) { return a / b; });
}

/// A word that rearranges the stack. It pops `inputs` entries, and pushes one for each digit of
/// `outputs`, where 0 stands for the deepest entry popped.
struct Shuffle {
  std::string_view word;
  std::size_t inputs;
  std::string_view outputs;
};

inline constexpr Shuffle shuffles[] = {
    {"dup", 1, "00"},  {"drop", 1, ""}, {"swap", 2, "10"},  {"over", 2, "010"},
    {"rot", 3, "120"}, {"nip", 2, "1"}, {"tuck", 2, "101"},
};

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

constexpr char toLower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

constexpr bool equalsIgnoringCase(std::string_view text, std::string_view lowerCase) {
  if (text.size() != lowerCase.size())
    return false;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (toLower(text[i]) != lowerCase[i])
      return false;
  return true;
}

/// The order of undeclared parameters: by bytes, except that sequences of digits compare as
/// numbers.
constexpr bool naturalLess(std::string_view left, std::string_view right) {
  auto takeNumber = [](std::string_view text, std::size_t &at) {
    while (at < text.size() && text[at] == '0')
      ++at;
    const std::size_t start = at;
    while (at < text.size() && isDigit(text[at]))
      ++at;
    return text.substr(start, at - start);
  };
  std::size_t i = 0;
  std::size_t j = 0;
  while (i < left.size() && j < right.size()) {
    if (isDigit(left[i]) && isDigit(right[j])) {
      const std::string_view a = takeNumber(left, i);
      const std::string_view b = takeNumber(right, j);
      if (a != b)
        return a.size() != b.size() ? a.size() < b.size() : a < b;
    } else if (left[i++] != right[j++]) {
      return left.substr(i - 1, 1) < right.substr(j - 1, 1);
    }
  }
  return i == left.size() && j == right.size() ? left < right : i == left.size();
}

} // namespace rpn::detail
