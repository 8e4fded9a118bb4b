#include "Basic/Numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <dragonbox/dragonbox.h>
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

/// Whether a decimal number that is outside the range of a double is too small, not too large.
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

/// Writes a number below 10^8 as eight digits. It splits them into groups of four, two and one
/// within a 64-bit word, where one multiplication by a reciprocal divides all groups by 100 or 10.
static void writeEightDigits(char *out, std::uint64_t number) {
  static_assert(std::endian::native == std::endian::little);
  const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
  const std::uint64_t hundreds = (fours * 10'486 >> 20) & 0x7F'0000'007F;
  const std::uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
  const std::uint64_t tens = (twos * 103 >> 10) & 0x000F'000F'000F'000F;
  const std::uint64_t digits = tens | (twos - tens * 10) << 8 | 0x3030'3030'3030'3030;
  std::memcpy(out, &digits, sizeof digits);
}

static int countDigits(std::uint64_t number) {
  static constexpr auto powers = [] {
    std::array<std::uint64_t, 20> all{1};
    for (std::size_t i = 1; i < all.size(); ++i)
      all[i] = 10 * all[i - 1];
    return all;
  }();
  // 1233 / 4096 approximates log10(2).
  const int estimate = static_cast<int>(std::bit_width(number)) * 1233 >> 12;
  return estimate + (number >= powers[estimate] ? 1 : 0);
}

static char *writeExponent(char *out, int exponent) {
  out = std::copy_n(exponent < 0 ? "e-0" : "e+0", std::abs(exponent) < 10 ? 3 : 2, out);
  return std::to_chars(out, out + 3, std::abs(exponent)).ptr;
}

// Dragonbox finds the shortest digits, which are then laid out as %g would. Their count is
// unpredictable, so each copy has the greatest possible length, and `out` then advances by the
// actual count.
char *writeFloat(char *out, double number) {
  constexpr int mostDigits = 17;
  if (std::isnan(number))
    return std::copy_n("nan", 3, out);
  if (number == 0)
    return std::signbit(number) ? std::copy_n("-0", 2, out) : std::copy_n("0", 1, out);
  // The shortest digits are those that writeByTrial() finds, with two exceptions: subnormals, which
  // lack precision, and powers of two with many digits, whose neighbours are unevenly far away.
  if (!std::isnormal(number))
    return writeByTrial(out, number);
  const auto decimal = jkj::dragonbox::to_decimal(number);
  const std::uint64_t whole = decimal.significand;
  if (std::bit_cast<std::uint64_t>(number) << 12 == 0 && whole >= 1'000'000'000'000'000)
    return writeByTrial(out, number);
  std::array<char, std::size_t{3} * mostDigits> padded{};
  padded[0] = static_cast<char>('0' + whole / 10'000'000'000'000'000);
  writeEightDigits(&padded[1], whole / 100'000'000 % 100'000'000);
  writeEightDigits(&padded[9], whole % 100'000'000);
  const int count = countDigits(whole);
  const char *digits = &padded[mostDigits - count];
  const int exponent = decimal.exponent + count - 1;
  const bool isScientific = exponent < -4 || exponent >= std::max(15, count);
  *out = '-';
  out += number < 0 ? 1 : 0;
  if (!isScientific && exponent < 0) {
    std::copy_n("0.000", 5, out);
    std::copy_n(digits, mostDigits, out + 1 - exponent);
    return out + 1 - exponent + count;
  }
  std::copy_n(digits, mostDigits, out);
  const int before = isScientific ? 1 : exponent + 1;
  if (before >= count) {
    out = std::fill_n(out + count, before - count, '0');
  } else {
    out[before] = '.';
    std::copy_n(digits + before, mostDigits - 1, out + before + 1);
    out += count + 1;
  }
  return isScientific ? writeExponent(out, exponent) : out;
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
  // As in writeFloat(), the shortest digits are usually those that the search below would find.
  if (std::isnormal(single) && std::bit_cast<std::uint32_t>(single) << 9 != 0 &&
      readsBack(std::to_chars(text.begin(), text.end(), single, std::chars_format::scientific)))
    return wide;
  // The same search as in rpn_printed_float32() of Runtime/Print.c.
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
