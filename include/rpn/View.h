// The inputs and outputs of Program::mapViews and Program::reduceViews: arrays of any number of
// dimensions. None of them owns its elements.
#pragma once

#include "rpn/Column.h"

#include <vector>

namespace rpn {

/// An input: an array, or one scalar for all elements.
struct View {
  /// Without strides the array is contiguous, and its last index changes fastest. A stride may be
  /// negative or zero, and elements need not be aligned.
  template <class T>
  View(const T *first, std::vector<std::size_t> extents,
       std::vector<std::ptrdiff_t> byteStrides = {})
      : View(first, std::move(extents), std::move(byteStrides), detail::elementOf<T>()) {}
  View(const void *first, std::vector<std::size_t> extents, std::vector<std::ptrdiff_t> byteStrides,
       Element type)
      : data(first), shape(std::move(extents)), strides(std::move(byteStrides)), element(type) {}
  View(Value number) : scalar(number) {}
  template <detail::Number T>
  View(T number) : scalar(number) {}

  const void *data = nullptr;
  std::vector<std::size_t> shape;
  std::vector<std::ptrdiff_t> strides;
  Element element = Element::Float64;
  std::optional<Value> scalar;
};

/// An output, whose elements follow the rules of OutColumn.
struct OutView {
  template <class T>
  OutView(T *first, std::vector<std::size_t> extents, std::vector<std::ptrdiff_t> byteStrides = {})
      : OutView(first, std::move(extents), std::move(byteStrides), detail::elementOf<T>()) {}
  OutView(void *first, std::vector<std::size_t> extents, std::vector<std::ptrdiff_t> byteStrides,
          Element type)
      : data(first), shape(std::move(extents)), strides(std::move(byteStrides)), element(type) {}

  void *data;
  std::vector<std::size_t> shape;
  std::vector<std::ptrdiff_t> strides;
  Element element;
};

} // namespace rpn
