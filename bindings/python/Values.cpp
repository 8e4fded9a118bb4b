#include "Values.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

namespace rpn::python {
namespace {

// The handles in this file are set once, and live as long as the process.

struct DType {
  Element element;
  const char *name;
  nb::handle dtype{};
  nb::handle arrayKind{};
};
std::array dtypes{
#define RPN_ELEMENT(Name, CName, NumPyName, Stored) DType{Element::Name, NumPyName},
#include "rpn/detail/Elements.def"
};

/// A range of ints that all fit the same dtypes. It starts just above the previous range's `last`.
struct IntRange {
  std::int64_t last;
  std::int64_t sample;
  nb::handle kind{};
};
std::array<IntRange, 11> intRanges{{{INT32_MIN - 1LL, INT64_MIN},
                                    {INT16_MIN - 1, INT32_MIN},
                                    {INT8_MIN - 1, INT16_MIN},
                                    {-1, -1},
                                    {INT8_MAX, 1},
                                    {UINT8_MAX, INT8_MAX + 1},
                                    {INT16_MAX, UINT8_MAX + 1},
                                    {UINT16_MAX, INT16_MAX + 1},
                                    {INT32_MAX, UINT16_MAX + 1},
                                    {UINT32_MAX, INT32_MAX + 1LL},
                                    {INT64_MAX, UINT32_MAX + 1LL}}};

/// The kinds of the scalars that are floats, or of those that are complex.
struct ScalarKinds {
  nb::handle single, weak, strong, huge;

  /// The kind of a scalar in double precision. `size` is the magnitude of its larger part, and
  /// `isPythons` tells a float or complex of Python's from one of NumPy's.
  [[nodiscard]] nb::handle ofDouble(double size, bool isPythons) const {
    constexpr double beyondFloat32 = 0x1.ffffffp127;
    if (size >= beyondFloat32 && std::isfinite(size))
      return huge;
    return isPythons && (size == 0 || !(size < FLT_MIN)) ? weak : strong;
  }
} floatKinds, complexKinds;

nb::handle boolKind;
nb::handle ndarray, empty, float32Type, complex64Type;
nb::handle dtypeName, ndimName, fortranOrder;

/// Null if kernels cannot use the dtype as it is.
const DType *findDType(nb::handle dtype) {
  auto found =
      std::ranges::find_if(dtypes, [&](const DType &each) { return each.dtype.is(dtype); });
  // An unpickled dtype, or long long, can equal one of ours without being the same object.
  if (found == dtypes.end())
    found =
        std::ranges::find_if(dtypes, [&](const DType &each) { return each.dtype.equal(dtype); });
  return found == dtypes.end() ? nullptr : &*found;
}

nb::object dtypeOfArray(nb::handle array) {
  return own(PyObject_GetAttr(array.ptr(), dtypeName.ptr()));
}

/// Null if the value needs converting.
nb::handle kindOf(nb::handle value) {
  const std::optional<Element> element = elementOfPlainArray(value);
  if (!element)
    return kindOfScalar(value);
  const bool hasAxes = PyLong_AsLong(own(PyObject_GetAttr(value.ptr(), ndimName.ptr())).ptr()) > 0;
  return hasAxes ? kindOfArray(*element) : nb::handle();
}

double partOf(nb::handle number, const char *name) {
  return PyFloat_AsDouble(own(PyObject_GetAttrString(number.ptr(), name)).ptr());
}

} // namespace

std::optional<Element> elementOfPlainArray(nb::handle value) {
  const DType *known = value.type().is(ndarray) ? findDType(dtypeOfArray(value)) : nullptr;
  return known ? std::optional(known->element) : std::nullopt;
}

Element elementOfDType(nb::handle dtype) {
  const DType *known = findDType(dtype);
  if (!known)
    throw nb::type_error(nb::str("cannot use an array of dtype {}").format(dtype).c_str());
  return known->element;
}

nb::handle kindOfArray(Element element) {
  return std::ranges::find(dtypes, element, &DType::element)->arrayKind;
}

nb::handle kindOfScalar(nb::handle value) {
  const std::optional<Value> scalar = scalarOf(value);
  if (!scalar)
    return {};
  if (scalar->type() == ValueType::Float)
    return floatKinds.ofDouble(std::fabs(scalar->asFloat()), PyFloat_CheckExact(value.ptr()));
  if (scalar->type() == ValueType::Complex) {
    const std::complex<double> z = scalar->asComplex();
    return complexKinds.ofDouble(std::max(std::fabs(z.real()), std::fabs(z.imag())),
                                 PyComplex_CheckExact(value.ptr()));
  }
  if (scalar->type() != ValueType::Int)
    return scalar->type() == ValueType::Float32 ? floatKinds.single : complexKinds.single;
  if (PyBool_Check(value.ptr()))
    return boolKind;
  return std::ranges::lower_bound(intRanges, scalar->asInt(), {}, &IntRange::last)->kind;
}

void importNumPy() {
  const nb::module_ numpy = nb::module_::import_("numpy");
  auto keep = [](nb::object object) { return object.release(); };
  ndarray = keep(numpy.attr("ndarray"));
  empty = keep(numpy.attr("empty"));
  float32Type = keep(numpy.attr("float32"));
  complex64Type = keep(numpy.attr("complex64"));
  dtypeName = keep(own(PyUnicode_InternFromString("dtype")));
  ndimName = keep(own(PyUnicode_InternFromString("ndim")));
  fortranOrder = keep(nb::str("F"));
  for (DType &each : dtypes) {
    each.dtype = keep(numpy.attr("dtype")(each.name));
    each.arrayKind = keep(nb::cast(Kind{each.element, std::nullopt}));
  }
  for (IntRange &each : intRanges)
    each.kind = keep(nb::cast(Kind{Element::Int64, each.sample, true}));
  auto makeKinds = [&](Element single, Element wide) {
    return ScalarKinds{keep(nb::cast(Kind{single, 1.0})), keep(nb::cast(Kind{wide, 1.0, true})),
                       keep(nb::cast(Kind{wide, 1.0})), keep(nb::cast(Kind{wide, 1e300}))};
  };
  floatKinds = makeKinds(Element::Float32, Element::Float64);
  complexKinds = makeKinds(Element::Complex64, Element::Complex128);
  boolKind = keep(nb::cast(Kind{Element::Bool, 1, true}));
}

std::optional<Value> scalarOf(nb::handle object) {
  if (PyLong_Check(object.ptr())) {
    int overflows = 0;
    const std::int64_t whole = PyLong_AsLongLongAndOverflow(object.ptr(), &overflows);
    return overflows == 0 ? std::optional<Value>(whole) : std::nullopt;
  }
  if (PyFloat_Check(object.ptr()))
    return PyFloat_AsDouble(object.ptr());
  if (object.type().is(float32Type))
    return Value::float32(static_cast<float>(PyFloat_AsDouble(object.ptr())));
  if (PyComplex_Check(object.ptr()))
    return std::complex(PyComplex_RealAsDouble(object.ptr()), PyComplex_ImagAsDouble(object.ptr()));
  if (object.type().is(complex64Type))
    return std::complex<float>(std::complex(partOf(object, "real"), partOf(object, "imag")));
  return std::nullopt;
}

nb::object toPython(Value value) {
  auto asComplex = [&] {
    return own(PyComplex_FromDoubles(value.asComplex().real(), value.asComplex().imag()));
  };
  switch (value.type()) {
  case ValueType::Int: return own(PyLong_FromLongLong(value.asInt()));
  case ValueType::Float: return own(PyFloat_FromDouble(value.asFloat()));
  case ValueType::Float32: return call(float32Type, own(PyFloat_FromDouble(value.asFloat())));
  case ValueType::Complex: return asComplex();
  case ValueType::Complex64: return call(complex64Type, asComplex());
#define RPN_NUMBER(Id, ...) case ValueType::Id##Array:
#include "rpn/detail/Types.def"
    break;
  }
  nb::object array = newVector(detail::lengthOf(value), dtypeOf(value.type()));
  std::ranges::copy(detail::bytesOf(value),
                    reinterpret_cast<std::byte *>(Buffer(array).view().data));
  return array;
}

bool isArray(nb::handle object) {
  return PyObject_TypeCheck(object.ptr(), reinterpret_cast<PyTypeObject *>(ndarray.ptr()));
}

nb::handle dtypeOf(Element element) {
  return std::ranges::find(dtypes, element, &DType::element)->dtype;
}

nb::handle dtypeOf(ValueType type) {
  const ValueType number = detail::elementTypeOf(type);
  return dtypeOf(number == ValueType::Int         ? Element::Int64
                 : number == ValueType::Float32   ? Element::Float32
                 : number == ValueType::Complex   ? Element::Complex128
                 : number == ValueType::Complex64 ? Element::Complex64
                                                  : Element::Float64);
}

nb::object newVector(std::size_t length, nb::handle dtype) {
  return call(empty, nb::int_(length), dtype);
}

nb::object newArray(const Broadcast &like, std::span<const std::size_t> without, nb::handle dtype) {
  if (like.shape().size() == 1 && without.empty())
    return newVector(like.shape()[0], dtype);
  nb::list shape;
  for (std::size_t axis = 0; axis < like.shape().size(); ++axis)
    if (std::ranges::count(without, axis) == 0)
      shape.append(like.shape()[axis]);
  return like.isColumnMajor() ? call(empty, shape, dtype, fortranOrder) : call(empty, shape, dtype);
}

static Element elementOfArray(nb::handle array) {
  if (!isArray(array))
    throw nb::type_error("expected a number or an array");
  return elementOfDType(dtypeOfArray(array));
}

Buffer::Buffer(nb::handle array) : Buffer(array, elementOfArray(array)) {}

Buffer::Buffer(nb::handle array, Element element) : element(element) {
  if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_STRIDES) != 0)
    throw PythonErrorSet();
}

Buffer::Buffer(Buffer &&other) noexcept
    : buffer(std::exchange(other.buffer, {})), element(other.element) {}

ArrayView Buffer::view() const {
  const auto rank = static_cast<std::size_t>(buffer.ndim);
  return {.data = static_cast<char *>(buffer.buf),
          .element = element,
          .shape = {reinterpret_cast<const std::size_t *>(buffer.shape), rank},
          .strides = {buffer.strides, rank}};
}

std::optional<Value> Buffer::tryAsArgument(const Variable &param) const {
  if (buffer.ndim != 1 || !dtypeOf(element).is(dtypeOf(param.type)) ||
      PyBuffer_IsContiguous(&buffer, 'C') == 0)
    return std::nullopt;
  return detail::arrayOfType(param.type, buffer.buf, view().shape[0]);
}

Value Buffer::asArgument(const Variable &param) const {
  if (const std::optional<Value> argument = tryAsArgument(param))
    return *argument;
  throw nb::type_error("an array parameter takes a contiguous array of its own dtype");
}

nb::object kindsOf(const nb::list &values) {
  nb::object kinds = own(PyTuple_New(static_cast<Py_ssize_t>(values.size())));
  Py_ssize_t next = 0;
  for (const nb::handle value : values) {
    const nb::handle kind = kindOf(value);
    if (!kind)
      return nb::none();
    PyTuple_SetItem(kinds.ptr(), next++, kind.inc_ref().ptr());
  }
  return kinds;
}

} // namespace rpn::python
