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

/// Must be called before anything else in this file.
void importNumPy();

/// Gives nullopt unless `object` is a float, a complex, a bool, an int that fits int64, or NumPy's
/// float32 or complex64.
std::optional<Value> scalarOf(nb::handle object);
/// A number in single precision becomes a NumPy scalar. An array is copied.
nb::object toPython(Value value);

bool isArray(nb::handle object);
/// Gives nullopt unless `value` is a numpy.ndarray, not of a subclass, whose dtype kernels can use
/// without conversion.
std::optional<Element> elementOfPlainArray(nb::handle value);
/// Throws TypeError unless kernels can use `dtype` without conversion.
Element elementOfDType(nb::handle dtype);
nb::handle dtypeOf(Element element);
/// An array type gives the dtype of its elements.
nb::handle dtypeOf(ValueType type);
inline bool isArray(const Variable &variable) {
  return detail::elementTypeOf(variable.type) != variable.type;
}
nb::object newVector(std::size_t length, nb::handle dtype);
/// Makes an uninitialised array with the shape of `like`, less the axes in `without`. It is in
/// Fortran order if the inputs are.
nb::object newArray(const Broadcast &like, std::span<const std::size_t> without, nb::handle dtype);

/// Holds an array's buffer, which keeps the array's memory in place.
class Buffer {
public:
  /// Throws TypeError unless `array` is an ndarray whose dtype kernels can use without conversion.
  explicit Buffer(nb::handle array);
  /// Skips the check of the dtype, which must match `element`.
  Buffer(nb::handle array, Element element);
  Buffer(Buffer &&other) noexcept;
  Buffer &operator=(Buffer &&) = delete;
  ~Buffer() { PyBuffer_Release(&buffer); }

  [[nodiscard]] ArrayView view() const;
  /// These give the array as the value of an array parameter. It must be one-dimensional,
  /// contiguous and of the parameter's dtype; otherwise the first gives nullopt and the second
  /// throws TypeError.
  [[nodiscard]] std::optional<Value> tryAsArgument(const Variable &param) const;
  [[nodiscard]] Value asArgument(const Variable &param) const;
  [[nodiscard]] bool isReadOnly() const { return buffer.readonly != 0; }

private:
  Py_buffer buffer{};
  Element element = Element::Float64;
};

/// The properties of an argument that decide the dtypes of results.
struct Kind {
  Element element = Element::Float64;
  /// Set only for a scalar: a number that stands for all those that fit the same dtypes.
  std::optional<Value> sample;
  /// The argument is a Python number within the range of float32, and so is rounded to single
  /// precision when it meets an operand in that precision.
  bool isWeak = false;
};

/// The Kind of an array that has at least one axis.
nb::handle kindOfArray(Element element);
/// Gives null if `value` is not a scalar, or needs converting.
nb::handle kindOfScalar(nb::handle value);

/// A tuple with the Kind of each value, or None if one needs converting first. Equal kinds are the
/// same object, which makes the tuple a cheap key.
nb::object kindsOf(const nb::list &values);

} // namespace rpn::python
