#include "Basic/Numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace rpn {

using detail::charAt;
using detail::isDigit;
using detail::wideMinus;
using Status = NumberLiteral::Status;

static std::optional<std::int64_t> readWhole(std::string_view digits, int base, bool negative) {
  std::uint64_t size = 0;
  if (std::from_chars(digits.begin(), digits.end(), size, base).ec != std::errc{} ||
      size > std::uint64_t{INT64_MAX} + (negative ? 1 : 0))
    return std::nullopt;
  return static_cast<std::int64_t>(negative ? 0 - size : size);
}

/// Tells the two ways apart in which a decimal number can be out of a double's range.
static bool underflows(std::string_view digits) {
  const std::size_t mark = std::min(digits.find_first_of("eE"), digits.size());
  const auto point = static_cast<std::int64_t>(std::min(digits.find('.'), mark));
  const auto leading = static_cast<std::int64_t>(digits.find_first_of("123456789"));
  std::int64_t exponent = 0;
  for (const char c : digits.substr(mark))
    if (isDigit(c))
      exponent = std::min<std::int64_t>(exponent * 10 + (c - '0'), INT64_MAX / 20);
  return point - leading + (charAt(digits, mark + 1) == '-' ? -exponent : exponent) < 0;
}

NumberLiteral readNumber(std::string_view text, bool negative) {
  const auto [isHex, wholeEnd, fractionEnd, size] = detail::measureLiteral(text);
  std::string_view digits = text.substr(0, size).substr(isHex ? 2 : 0);
  if (digits.empty())
    return {Status::Malformed, {}, size};
  std::string plain;
  if (std::ranges::any_of(digits, [](char c) { return c == '_' || c == wideMinus[0]; })) {
    plain = digits;
    std::erase(plain, '_');
    if (const std::size_t minus = plain.find(wideMinus); minus != std::string::npos)
      plain.replace(minus, wideMinus.size(), 1, '-');
    digits = plain;
  }
  if (size == wholeEnd)
    if (const auto whole = readWhole(digits, isHex ? 16 : 10, negative))
      return {Status::Valid, *whole, size};
  double number = 0;
  if (isHex || (std::from_chars(digits.begin(), digits.end(), number).ec != std::errc{} &&
                !underflows(digits)))
    return {Status::OutOfRange, {}, size};
  return {Status::Valid, negative ? -number : number, size};
}

static char *writeByTrial(char *out, double number) {
  for (int precision = 15;; ++precision) {
    char *end =
        std::to_chars(out, out + maxFloatSize, number, std::chars_format::general, precision).ptr;
    double again = 0;
    std::from_chars(out, end, again);
    if (again == number || precision == 17)
      return end;
  }
}

char *writeFloat(char *out, double number) {
  if (std::isnan(number))
    return std::ranges::copy(std::string_view("nan"), out).out;
  // The shortest digits are those of the trial, unless the number lacks precision (subnormals) or
  // its neighbours are unevenly far (powers of two).
  if (!std::isnormal(number) || std::bit_cast<std::uint64_t>(number) << 12 == 0)
    return writeByTrial(out, number);
  if (number < 0)
    *out++ = '-';
  std::array<char, maxFloatSize> text{};
  const char *end =
      std::to_chars(text.begin(), text.end(), std::fabs(number), std::chars_format::scientific).ptr;
  const char *mark = end - (end[-4] == 'e' ? 4 : 5);
  int exponent = 0;
  std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, exponent);
  const std::string_view fraction(text.data() + (text[1] == '.' ? 2 : 1), mark);
  if (exponent < -4 || exponent >= std::max(15, static_cast<int>(fraction.size()) + 1))
    return std::copy(text.cbegin(), end, out);
  if (exponent < 0)
    out = std::copy_n("0.000", 1 - exponent, out);
  *out++ = text[0];
  const auto wholeDigits = static_cast<std::size_t>(std::max(exponent, 0));
  out = std::ranges::copy(fraction.substr(0, wholeDigits), out).out;
  if (wholeDigits >= fraction.size())
    return std::fill_n(out, wholeDigits - fraction.size(), '0');
  if (exponent >= 0)
    *out++ = '.';
  return std::ranges::copy(fraction.substr(wholeDigits), out).out;
}

std::string formatFloat(double number) {
  std::array<char, maxFloatSize> text{};
  return {text.data(), writeFloat(text.data(), number)};
}

double printedFloat(Value number) {
  if (number.type() != ValueType::Float32 || !std::isfinite(number.asFloat()))
    return number.asFloat();
  const auto single = static_cast<float>(number.asFloat());
  std::array<char, maxFloatSize> text{};
  double wide = 0;
  auto readsBack = [&](std::to_chars_result written) {
    float narrow = 0;
    std::from_chars(text.data(), written.ptr, narrow);
    std::from_chars(text.data(), written.ptr, wide);
    return narrow == single && static_cast<float>(wide) == single;
  };
  // As in writeFloat(), the shortest digits are mostly those of the trial.
  if (std::isnormal(single) && std::bit_cast<std::uint32_t>(single) << 9 != 0 &&
      readsBack(std::to_chars(text.begin(), text.end(), single, std::chars_format::scientific)))
    return wide;
  // The trial of rpn_printed_float32() in Runtime/Print.c.
  for (int digits = 1; digits <= std::numeric_limits<float>::max_digits10; ++digits)
    for (const double aim : {number.asFloat(), number.asFloat() * (1 + 0x1p-26)})
      if (readsBack(
              std::to_chars(text.begin(), text.end(), aim, std::chars_format::general, digits)))
        return wide;
  return wide;
}

std::string formatFloatLiteral(double number) {
  const std::string text = formatFloat(number);
  return text.find_first_not_of("-0123456789") == std::string::npos ? text + ".0" : text;
}

std::string formatWhole(double number) {
  std::array<char, std::numeric_limits<double>::max_exponent10 + 2> text{};
  return {text.data(),
          std::to_chars(text.begin(), text.end(), number, std::chars_format::fixed, 0).ptr};
}

} // namespace rpn
