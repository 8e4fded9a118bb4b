// The inputs and outputs of Program::map and Program::reduce. None of them owns its memory.
#pragma once

#include "rpn/Value.h"

#include <complex>
#include <cstddef>
#include <iterator>
#include <type_traits>

namespace rpn {

/// The type of a column's elements. A kernel is compiled for these types, and converts the elements
/// in its registers.
enum class Element {
  Float64,
  Float32,
  Int64,
  Int32,
  Int16,
  Int8,
  UInt32,
  UInt16,
  UInt8,
  Bool,
  /// std::complex<double>.
  Complex128,
  /// std::complex<float>.
  Complex64,
};

namespace detail {
template <class T>
concept ComplexNumber = std::same_as<std::remove_cv_t<T>, std::complex<double>> ||
                        std::same_as<std::remove_cv_t<T>, std::complex<float>>;
template <class T>
concept Number = std::is_arithmetic_v<T> || ComplexNumber<T>;

template <ComplexNumber T>
consteval Element elementOf() {
  return sizeof(T) == sizeof(std::complex<double>) ? Element::Complex128 : Element::Complex64;
}
template <class T>
consteval Element elementOf() {
  using enum Element;
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= (std::is_signed_v<T> ? 8 : 4),
                "rpn: a column holds float, double, their std::complex, bool or integers that fit "
                "std::int64_t");
  if (std::is_floating_point_v<T>)
    return sizeof(T) == 8 ? Float64 : Float32;
  if (std::is_signed_v<T>)
    return sizeof(T) == 8 ? Int64 : sizeof(T) == 4 ? Int32 : sizeof(T) == 2 ? Int16 : Int8;
  return std::is_same_v<T, bool> ? Bool : sizeof(T) == 4 ? UInt32 : sizeof(T) == 2 ? UInt16 : UInt8;
}

template <class Range>
using ElementOfRange = std::remove_reference_t<decltype(*std::data(std::declval<Range &>()))>;
template <class Range>
concept Numbers = Number<ElementOfRange<Range>>;
} // namespace detail

/// An input: one element for each row, or one scalar for all. Real numbers may feed a complex
/// parameter.
struct Column {
  /// Views a vector, an array, a span or any other contiguous range.
  template <detail::Numbers Range>
  Column(const Range &range) : Column(std::data(range), std::size(range)) {}
  /// `byteStride` may be negative or zero, and elements need not be aligned.
  template <class T>
  Column(const T *first, std::size_t count, std::ptrdiff_t byteStride = sizeof(T))
      : Column(first, count, byteStride, detail::elementOf<T>()) {}
  Column(const void *first, std::size_t count, std::ptrdiff_t byteStride, Element type)
      : data(first), rows(count), stride(byteStride), element(type) {}
  Column(Value number) : scalar(number) {}
  template <detail::Number T>
  Column(T number) : scalar(number) {}

  const void *data = nullptr;
  std::size_t rows = 0;
  std::ptrdiff_t stride = 0;
  Element element = Element::Float64;
  std::optional<Value> scalar;
};

/// An output. Float results cannot go to a column of integers, nor complex results to a real
/// column. Int results wrap if the column's integers are narrower.
struct OutColumn {
  template <detail::Numbers Range>
    requires(!std::is_const_v<detail::ElementOfRange<Range>>)
  OutColumn(Range &&range) // NOLINT(bugprone-forwarding-reference-overload)
      : OutColumn(std::data(range), std::size(range)) {}
  template <class T>
  OutColumn(T *first, std::size_t count, std::ptrdiff_t byteStride = sizeof(T))
      : OutColumn(first, count, byteStride, detail::elementOf<T>()) {}
  OutColumn(void *first, std::size_t count, std::ptrdiff_t byteStride, Element type)
      : data(first), rows(count), stride(byteStride), element(type) {}

  void *data;
  std::size_t rows;
  std::ptrdiff_t stride;
  Element element;
};

/// Sum, Mean and Product of float32 or complex64 results are computed in double precision, and
/// rounded once. Complex numbers have no Min or Max.
enum class Reduction { Sum, Min, Max, Mean, Product };

struct MapOptions {
  /// The most threads to use; 0 for one on each core. Small inputs use fewer.
  unsigned threads = 0;
  /// The number of rows. By default it is the length of the columns, or 1 if there are none.
  std::optional<std::size_t> rows{};
};

} // namespace rpn
