// Python's numbers and NumPy's arrays, as librpn sees them.
//
// Arrays are read through the buffer protocol and made by calling numpy.empty. NumPy's C interface
// is not used, so one binary serves all its versions.
#pragma once

#include "Host.h"
#include "rpn/detail/Arrays.h"
#include "rpn/detail/Broadcast.h"

namespace rpn::python {

using detail::ArrayView;
using detail::Broadcast;

/// Must come before everything else here.
void importNumPy();

/// Nothing unless it is a float, a complex, a bool, an int that fits 64 bits, or NumPy's float32 or
/// complex64.
std::optional<Value> scalarOf(nb::handle object);
/// Single precision gives a scalar of NumPy's, and an array is copied.
nb::object toPython(Value value);

bool isArray(nb::handle object);
/// Nothing unless it is just a numpy.ndarray, whose dtype kernels can use as it is.
std::optional<Element> elementOfPlainArray(nb::handle value);
/// Throws TypeError unless kernels can use it as it is.
Element elementOfDType(nb::handle dtype);
nb::handle dtypeOf(Element element);
/// For an array, that of its elements.
nb::handle dtypeOf(ValueType type);
inline bool isArray(const Variable &variable) {
  return detail::elementTypeOf(variable.type) != variable.type;
}
nb::object newVector(std::size_t length, nb::handle dtype);
/// An uninitialised array with the shape and the order of the inputs, less some axes.
nb::object newArray(const Broadcast &like, std::span<const std::size_t> without, nb::handle dtype);

/// Keeps an array's memory in place while it lives.
class Buffer {
public:
  /// Throws TypeError unless it is an array whose dtype kernels can use as it is.
  explicit Buffer(nb::handle array);
  /// For an array that is known to have this element.
  Buffer(nb::handle array, Element element);
  Buffer(Buffer &&other) noexcept;
  Buffer &operator=(Buffer &&) = delete;
  ~Buffer() { PyBuffer_Release(&buffer); }

  [[nodiscard]] ArrayView view() const;
  /// Nothing, or a TypeError, unless it is just what the array parameter holds.
  [[nodiscard]] std::optional<Value> tryAsArgument(const Variable &param) const;
  [[nodiscard]] Value asArgument(const Variable &param) const;
  [[nodiscard]] bool isReadOnly() const { return buffer.readonly != 0; }

private:
  Py_buffer buffer{};
  Element element = Element::Float64;
};

/// All about an argument that decides the dtypes of results.
struct Kind {
  Element element = Element::Float64;
  /// For a scalar, one that stands for all those that fit the same dtypes.
  std::optional<Value> sample;
  /// A number of Python's own, within the range of float32. Beside single precision it is rounded.
  bool isWeak = false;
};

/// Of an array with axes.
nb::handle kindOfArray(Element element);
/// Null if it is no scalar, or needs converting.
nb::handle kindOfScalar(nb::handle value);

/// A tuple with the Kind of each value, or None if one needs converting first. Equal kinds are the
/// same object, which makes the tuple a cheap key.
nb::object kindsOf(const nb::list &values);

} // namespace rpn::python
