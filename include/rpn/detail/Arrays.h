// Maps the type of an array to the C++ type of its elements. This is for the tools and the Python
// binding: it is no part of the public API, and may change in any release.
#pragma once

#include "rpn/Value.h"

namespace rpn::detail {

/// Calls `action` with a value of the type of the elements. `array` must be the type of an array.
template <class Action>
auto withElementOf(ValueType array, Action action) {
  if (array == ValueType::IntArray)
    return action(std::int64_t{});
  if (array == ValueType::Float32Array)
    return action(float{});
  if (array == ValueType::ComplexArray)
    return action(std::complex<double>{});
  if (array == ValueType::Complex64Array)
    return action(std::complex<float>{});
  return action(double{});
}

inline Value arrayOfType(ValueType type, const void *first, std::size_t length) {
  return withElementOf(
      type, [&]<class T>(T) { return Value::array(static_cast<const T *>(first), length); });
}

inline std::span<const std::byte> bytesOf(const Value &array) {
  return withElementOf(array.type(), [&]<class T>(T) { return std::as_bytes(array.asArray<T>()); });
}

inline std::size_t elementSizeOf(ValueType array) {
  return withElementOf(array, [](auto element) { return sizeof element; });
}

inline std::size_t lengthOf(const Value &array) {
  return bytesOf(array).size() / elementSizeOf(array.type());
}

/// The type of an array's elements, or else the type itself.
constexpr ValueType elementTypeOf(ValueType type) {
  switch (type) {
#define RPN_NUMBER(Id, ...)                                                                        \
  case ValueType::Id:                                                                              \
  case ValueType::Id##Array: return ValueType::Id;
#include "rpn/detail/Types.def"
  }
  return type;
}

} // namespace rpn::detail
