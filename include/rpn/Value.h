// The numbers that pass between a host and its programs.
#pragma once

#include "rpn/detail/Export.h"

#include <bit>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rpn {

/// Arrays appear only as parameters of a program's functions.
enum class ValueType { Int, Float, IntArray, FloatArray, Float32, Float32Array };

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

  static constexpr Value float32(float number) {
    Value value = number;
    value.tag = ValueType::Float32;
    return value;
  }

  /// Reads a literal of the language with an optional sign, or `inf`, `nan`, `true` or `false`.
  static std::optional<Value> parse(std::string_view text);

  [[nodiscard]] constexpr ValueType type() const { return tag; }
  /// An `int` or a `float32` is converted.
  [[nodiscard]] constexpr double asFloat() const {
    return tag == ValueType::Int ? static_cast<double>(bits) : std::bit_cast<double>(bits);
  }
  /// Throws rpn::Error for a `float`, which never becomes an `int` unasked.
  [[nodiscard]] std::int64_t asInt() const;
  /// As `print` writes it, in any locale.
  [[nodiscard]] std::string toString() const;

private:
  std::int64_t bits = 0;
  ValueType tag = ValueType::Float;
};

/// A parameter or a result.
struct Variable {
  std::string name;
  ValueType type = ValueType::Float;
};

} // namespace rpn
