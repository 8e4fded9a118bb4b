// Reading and printing numbers, the same in every locale.
#pragma once

#include "rpn/Value.h"
#include "rpn/detail/Lexical.h"

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

namespace rpn {

struct NumberLiteral {
  enum class Status { Valid, Malformed, OutOfRange };
  Status status = Status::Valid;
  Value value;
  /// The length of the literal in bytes.
  std::size_t size = 0;
};

using detail::startsNumber;

/// Reads the literal that `text` starts with. The caller passes the sign in, because the magnitude
/// of the most negative int does not fit in an int.
NumberLiteral readNumber(std::string_view text, bool negative = false);

/// The buffer size that writeFloat() needs. It may write beyond the end that it returns.
inline constexpr std::size_t maxFloatSize = 40;

/// Writes the first of %.15g, %.16g and %.17g that reads back exactly, and returns the end.
char *writeFloat(char *out, double number);
std::string formatFloat(double number);
/// The double to print for a real number. For a float32, that is the double with the fewest digits
/// that read back as the same float32, both directly and through a double.
double printedFloat(Value number);
/// Like formatFloat(), but adds ".0" where the text would otherwise read as an int.
std::string formatFloatLiteral(double number);
/// Every digit of a whole number, without an exponent.
std::string formatWhole(double number);

/// Whether rounding to float32 would make a finite real or imaginary part infinite.
inline bool overflowsFloat32(std::complex<double> number) {
  auto overflows = [](double part) {
    return std::isfinite(part) && std::isinf(static_cast<float>(part));
  };
  return overflows(number.real()) || overflows(number.imag());
}

} // namespace rpn
