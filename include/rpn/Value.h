// The numbers that pass between a host and its programs.
#pragma once

#include "rpn/detail/Export.h"

#include <bit>
#include <complex>
#include <concepts>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace rpn {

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

namespace detail {
template <class T>
consteval ValueType arrayHolding() {
  if constexpr (std::same_as<T, double>)
    return ValueType::FloatArray;
  else if constexpr (std::same_as<T, float>)
    return ValueType::Float32Array;
  else if constexpr (std::same_as<T, std::complex<double>>)
    return ValueType::ComplexArray;
  else if constexpr (std::same_as<T, std::complex<float>>)
    return ValueType::Complex64Array;
  else
    static_assert(std::signed_integral<T> && sizeof(T) == sizeof(std::int64_t),
                  "rpn: an array holds double, float, their std::complex or std::int64_t");
  return ValueType::IntArray;
}
} // namespace detail

/// A number of any type, or a view of an array.
class RPN_EXPORT Value {
public:
  constexpr Value() = default;
  /// Makes a `float` of the language, which has 64 bits, even from a C++ `float`. See float32().
  template <std::floating_point T>
  constexpr Value(T number) : bits(std::bit_cast<std::int64_t>(static_cast<double>(number))) {}
  /// Makes an `int`. A number too large for that becomes a `float`, as a literal does.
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

  /// Views an array. The elements are not copied, and must outlive the value.
  template <class T>
  static Value array(const T *first, std::size_t length) {
    Value value;
    value.bits = static_cast<std::int64_t>(length);
    value.elements = first;
    value.tag = detail::arrayHolding<T>();
    return value;
  }
  /// Views a vector, an array, a span or any other contiguous range.
  template <class Range>
  static Value array(const Range &range) {
    return array(std::data(range), std::size(range));
  }

  /// Reads a literal of the language with an optional sign, or `inf`, `nan`, `true` or `false`. A
  /// complex number is `2j`, `1+2j` or `(1+2j)`.
  static std::optional<Value> parse(std::string_view text);

  [[nodiscard]] constexpr ValueType type() const { return tag; }
  [[nodiscard]] constexpr bool isComplex() const {
    return tag == ValueType::Complex || tag == ValueType::Complex64;
  }
  [[nodiscard]] constexpr bool isArray() const {
    return tag != ValueType::Float && tag != ValueType::Int && tag != ValueType::Float32 &&
           !isComplex();
  }
  /// An `int` or a `float32` is converted. Throws rpn::Error for a complex number or an array.
  [[nodiscard]] constexpr double asFloat() const {
    if (isComplex() || isArray())
      refuse(ValueType::Float);
    return real();
  }
  /// Any number is converted. Throws rpn::Error for an array.
  [[nodiscard]] constexpr std::complex<double> asComplex() const {
    if (isArray())
      refuse(ValueType::Complex);
    return {real(), imaginary};
  }
  /// Throws rpn::Error unless this is an array whose elements have exactly the type `T`.
  template <class T>
  [[nodiscard]] std::span<const T> asArray() const {
    if (tag != detail::arrayHolding<T>())
      refuse(detail::arrayHolding<T>());
    return {static_cast<const T *>(elements), static_cast<std::size_t>(bits)};
  }
  /// Throws rpn::Error unless this is an `int`. Other numbers are never converted implicitly.
  [[nodiscard]] std::int64_t asInt() const;
  /// The text that `print` would write, whatever the locale. An array looks like `[1, 2]`.
  [[nodiscard]] std::string toString() const;

private:
  [[nodiscard]] constexpr double real() const {
    return tag == ValueType::Int ? static_cast<double>(bits) : std::bit_cast<double>(bits);
  }
  [[noreturn]] void refuse(ValueType wanted) const;

  /// An int, the bits of a double (for a complex number, its real part), or an array's length.
  std::int64_t bits = 0;
  union {
    double imaginary = 0;
    const void *elements;
  };
  ValueType tag = ValueType::Float;
};

/// A parameter or a result.
struct Variable {
  std::string name;
  ValueType type = ValueType::Float;
};

} // namespace rpn
