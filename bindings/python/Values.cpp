#include "Values.h"

#include <algorithm>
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

/// Integers that fit the same dtypes, from above those of the previous range.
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

nb::handle floatKind, boolKind;
nb::handle ndarray, empty;
nb::handle dtypeName, ndimName, fortranOrder;

/// Null if kernels cannot use the array's dtype as it is.
const DType *findDType(nb::handle array) {
  const nb::object dtype = own(PyObject_GetAttr(array.ptr(), dtypeName.ptr()));
  auto found =
      std::ranges::find_if(dtypes, [&](const DType &each) { return each.dtype.is(dtype); });
  // An unpickled dtype, or long long, equals one of ours without being it.
  if (found == dtypes.end())
    found =
        std::ranges::find_if(dtypes, [&](const DType &each) { return each.dtype.equal(dtype); });
  return found == dtypes.end() ? nullptr : &*found;
}

/// Null if the value needs converting.
nb::handle kindOf(nb::handle value) {
  if (value.type().is(ndarray)) {
    const DType *known = findDType(value);
    const bool hasAxes =
        PyLong_AsLong(own(PyObject_GetAttr(value.ptr(), ndimName.ptr())).ptr()) > 0;
    return known && hasAxes ? known->arrayKind : nb::handle();
  }
  const std::optional<Value> scalar = scalarOf(value);
  if (!scalar)
    return {};
  if (scalar->type() == ValueType::Float)
    return floatKind;
  if (PyBool_Check(value.ptr()))
    return boolKind;
  return std::ranges::lower_bound(intRanges, scalar->asInt(), {}, &IntRange::last)->kind;
}

} // namespace

void importNumPy() {
  const nb::module_ numpy = nb::module_::import_("numpy");
  auto keep = [](nb::object object) { return object.release(); };
  ndarray = keep(numpy.attr("ndarray"));
  empty = keep(numpy.attr("empty"));
  dtypeName = keep(own(PyUnicode_InternFromString("dtype")));
  ndimName = keep(own(PyUnicode_InternFromString("ndim")));
  fortranOrder = keep(nb::str("F"));
  for (DType &each : dtypes) {
    each.dtype = keep(numpy.attr("dtype")(each.name));
    each.arrayKind = keep(nb::cast(Kind{each.element, std::nullopt}));
  }
  for (IntRange &each : intRanges)
    each.kind = keep(nb::cast(Kind{Element::Int64, each.sample}));
  floatKind = keep(nb::cast(Kind{Element::Float64, 1.0}));
  boolKind = keep(nb::cast(Kind{Element::Bool, 1}));
}

std::optional<Value> scalarOf(nb::handle object) {
  if (PyLong_Check(object.ptr())) {
    int overflows = 0;
    const std::int64_t whole = PyLong_AsLongLongAndOverflow(object.ptr(), &overflows);
    return overflows == 0 ? std::optional<Value>(whole) : std::nullopt;
  }
  if (PyFloat_Check(object.ptr()))
    return PyFloat_AsDouble(object.ptr());
  return std::nullopt;
}

nb::object toPython(Value value) {
  return own(value.type() == ValueType::Int ? PyLong_FromLongLong(value.asInt())
                                            : PyFloat_FromDouble(value.asFloat()));
}

bool isArray(nb::handle object) {
  return PyObject_TypeCheck(object.ptr(), reinterpret_cast<PyTypeObject *>(ndarray.ptr()));
}

nb::handle dtypeOf(Element element) {
  return std::ranges::find(dtypes, element, &DType::element)->dtype;
}

nb::object newArray(const Broadcast &like, nb::handle dtype) {
  if (like.rank() == 1)
    return call(empty, toPython(like.extent(0)), dtype);
  nb::list shape;
  for (std::size_t axis = 0; axis < like.rank(); ++axis)
    shape.append(like.extent(axis));
  return like.isColumnMajor() ? call(empty, shape, dtype, fortranOrder) : call(empty, shape, dtype);
}

Buffer::Buffer(nb::handle array) {
  if (!isArray(array))
    throw nb::type_error("expected a number or an array");
  const DType *known = findDType(array);
  if (!known)
    throw nb::type_error(
        nb::str("cannot use an array of dtype {}").format(array.attr("dtype")).c_str());
  element = known->element;
  if (PyObject_GetBuffer(array.ptr(), &buffer, PyBUF_STRIDES) != 0)
    throw PythonErrorSet();
}

Buffer::Buffer(Buffer &&other) noexcept
    : buffer(std::exchange(other.buffer, {})), element(other.element) {}

ArrayView Buffer::view() const {
  const auto rank = static_cast<std::size_t>(buffer.ndim);
  return {.data = static_cast<char *>(buffer.buf),
          .element = element,
          .itemSize = buffer.itemsize,
          .shape = {buffer.shape, rank},
          .strides = {buffer.strides, rank}};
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
