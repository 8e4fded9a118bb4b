// The numbers that pass between a host and its programs.
#pragma once

#include "rpn/detail/Export.h"

#include <bit>
#include <complex>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rpn {

/// Arrays appear only as parameters of a program's functions.
enum class ValueType {
  Int,
  Float,
  IntArray,
  FloatArray,
  Float32,
  Float32Array,
  Complex,
  ComplexArray,
  Complex64,
  Complex64Array
};

/// A number of any type.
class RPN_EXPORT Value {
public:
  constexpr Value() = default;
  /// A `float` of the language, even from a C++ `float`; see float32().
  template <std::floating_point T>
  constexpr Value(T number) : bits(std::bit_cast<std::int64_t>(static_cast<double>(number))) {}
  /// As with a literal, a whole number too large for `int` is a `float`.
  template <std::integral T>
  constexpr Value(T number) : bits(static_cast<std::int64_t>(number)), tag(ValueType::Int) {
    if (number > T{0} && bits < 0)
      *this = static_cast<double>(number);
  }
  constexpr Value(std::complex<double> number)
      : bits(std::bit_cast<std::int64_t>(number.real())), imaginary(number.imag()),
        tag(ValueType::Complex) {}
  constexpr Value(std::complex<float> number) : Value(std::complex<double>(number)) {
    tag = ValueType::Complex64;
  }

  static constexpr Value float32(float number) {
    Value value = number;
    value.tag = ValueType::Float32;
    return value;
  }

  /// Reads a literal of the language with an optional sign, or `inf`, `nan`, `true` or `false`. A
  /// complex number is `2j`, `1+2j` or `(1+2j)`.
  static std::optional<Value> parse(std::string_view text);

  [[nodiscard]] constexpr ValueType type() const { return tag; }
  [[nodiscard]] constexpr bool isComplex() const {
    return tag == ValueType::Complex || tag == ValueType::Complex64;
  }
  /// An `int` or a `float32` is converted. Throws rpn::Error for a complex number.
  [[nodiscard]] constexpr double asFloat() const {
    if (isComplex())
      refuseComplex();
    return real();
  }
  /// Any number is converted.
  [[nodiscard]] constexpr std::complex<double> asComplex() const { return {real(), imaginary}; }
  /// Throws rpn::Error for any other number, which never becomes an `int` unasked.
  [[nodiscard]] std::int64_t asInt() const;
  /// As `print` writes it, in any locale.
  [[nodiscard]] std::string toString() const;

private:
  [[nodiscard]] constexpr double real() const {
    return tag == ValueType::Int ? static_cast<double>(bits) : std::bit_cast<double>(bits);
  }
  [[noreturn]] void refuseComplex() const;

  std::int64_t bits = 0;
  double imaginary = 0;
  ValueType tag = ValueType::Float;
};

/// A parameter or a result.
struct Variable {
  std::string name;
  ValueType type = ValueType::Float;
};

} // namespace rpn
