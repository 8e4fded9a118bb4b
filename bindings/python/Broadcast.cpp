#include "Broadcast.h"

#include <algorithm>

namespace rpn::python {

std::optional<Element> elementOf(const py::dtype &dtype) {
  using enum Element;
  if (dtype.byteorder() == '>')
    return std::nullopt;
  switch (dtype.char_()) {
  case 'd': return Float64;
  case 'f': return Float32;
  case 'l':
  case 'q': return Int64;
  case 'i': return Int32;
  case 'h': return Int16;
  case 'b': return Int8;
  case 'I': return UInt32;
  case 'H': return UInt16;
  case 'B': return UInt8;
  case '?': return Bool;
  default: return std::nullopt;
  }
}

std::optional<Value> scalarOf(py::handle object) {
  if (PyFloat_Check(object.ptr()))
    return PyFloat_AS_DOUBLE(object.ptr());
  if (!PyLong_Check(object.ptr()))
    return std::nullopt;
  int overflows = 0;
  const std::int64_t whole = PyLong_AsLongLongAndOverflow(object.ptr(), &overflows);
  return overflows == 0
             ? Value(whole)
             : Value(py::float_(py::reinterpret_borrow<py::object>(object)).cast<double>());
}

Broadcast::Operand::Operand(py::handle object)
    : owner(py::reinterpret_borrow<py::object>(object)), scalar(scalarOf(object)) {
  if (scalar)
    return;
  if (!py::isinstance<py::array>(object))
    throw py::type_error("expected a number or an array");
  const auto array = py::reinterpret_borrow<py::array>(object);
  const auto known = elementOf(array.dtype());
  if (!known)
    throw py::type_error("cannot use an array of dtype " + std::string(py::str(array.dtype())));
  data = static_cast<const char *>(array.data());
  element = *known;
  shape = {array.shape(), static_cast<std::size_t>(array.ndim())};
  strides = {array.strides(), shape.size()};
  itemSize = array.itemsize();
}

py::ssize_t Broadcast::Operand::stride(std::size_t fromLast) const {
  const std::size_t axis = shape.size() - 1 - fromLast;
  return fromLast >= shape.size() || shape[axis] == 1 ? 0 : strides[axis];
}

std::pair<const char *, const char *> Broadcast::Operand::bounds() const {
  std::pair range(data, data + itemSize);
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    (strides[axis] < 0 ? range.first : range.second) +=
        strides[axis] * std::max<py::ssize_t>(shape[axis] - 1, 0);
  return range;
}

Broadcast::Broadcast(const py::list &inputs) : inputCount(inputs.size()) {
  operands.reserve(inputCount + 1);
  for (const py::handle input : inputs)
    widenTo(operands.emplace_back(input));
}

void Broadcast::widenTo(const Operand &operand) {
  extents.resize(std::max(extents.size(), operand.shape.size()), 1);
  for (std::size_t i = 0; i < operand.shape.size(); ++i) {
    const py::ssize_t extent = operand.shape[operand.shape.size() - 1 - i];
    if (extent != 1 && extents[i] != 1 && extent != extents[i]) {
      std::string shapes;
      for (const Operand &each : operands)
        shapes += each.scalar ? " ()" : ' ' + std::string(py::str(each.owner.attr("shape")));
      throw py::value_error("operands could not be broadcast together with shapes" + shapes);
    }
    extents[i] = extent == 1 ? extents[i] : extent;
  }
}

void Broadcast::addOutput(const py::array &output) {
  if (!output.writeable())
    throw py::value_error("out is read-only");
  const Operand &added = operands.emplace_back(output);
  widenTo(added);
  for (const Operand &each : std::span(operands).subspan(inputCount))
    if (!std::equal(extents.rbegin(), extents.rend(), each.shape.begin(), each.shape.end()))
      throw py::value_error("out does not have the shape of the result");
  for (Operand &input : std::span(operands).first(inputCount)) {
    if (input.scalar || input.bounds().first >= added.bounds().second ||
        added.bounds().first >= input.bounds().second)
      continue;
    bool isSame = input.data == added.data && input.itemSize == added.itemSize;
    for (std::size_t i = 0; i < extents.size(); ++i)
      isSame &= input.stride(i) == added.stride(i);
    if (!isSame)
      input = Operand(input.owner.attr("copy")());
  }
}

py::array Broadcast::newOutput(const py::dtype &dtype) {
  std::vector<py::ssize_t> shape(extents.rbegin(), extents.rend());
  std::vector<py::ssize_t> strides;
  // Fortran order, if every input that spans the first and the last dimension has it.
  int lean = 0;
  for (const Operand &input : operands)
    if (shape.size() > 1 && input.stride(0) != 0 && input.stride(shape.size() - 1) != 0 &&
        lean >= 0)
      lean = std::abs(input.stride(0)) > std::abs(input.stride(shape.size() - 1)) ? 1 : -1;
  for (std::size_t axis = 0; lean > 0 && axis < shape.size(); ++axis)
    strides.push_back(axis == 0 ? dtype.itemsize() : strides.back() * shape[axis - 1]);
  py::array output(dtype, std::move(shape), std::move(strides));
  operands.emplace_back(output);
  return output;
}

void Broadcast::forEachRun(
    const std::function<void(std::span<const Column>, std::span<const OutColumn>, std::size_t)>
        &action) const {
  struct Dimension {
    std::size_t fromLast;
    py::ssize_t extent;
    py::ssize_t position = 0;
  };
  std::vector<Dimension> dimensions;
  for (std::size_t i = 0; i < extents.size(); ++i)
    if (extents[i] != 1)
      dimensions.push_back({i, extents[i]});
  if (dimensions.empty() || std::ranges::count(extents, 0) != 0)
    dimensions = {{0, dimensions.empty() ? 1 : 0}};

  // In the order of memory; then those that follow on from each other in every operand become one.
  std::ranges::sort(dimensions, {}, [&](const Dimension &each) {
    return std::pair(operands.empty() ? 0 : std::abs(operands.back().stride(each.fromLast)),
                     each.fromLast);
  });
  for (std::size_t i = dimensions.size() - 1; i > 0; --i) {
    Dimension &inner = dimensions[i - 1];
    if (std::ranges::all_of(operands, [&](const Operand &each) {
          return each.stride(dimensions[i].fromLast) == each.stride(inner.fromLast) * inner.extent;
        })) {
      inner.extent *= dimensions[i].extent;
      dimensions.erase(dimensions.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
  constexpr py::ssize_t shortRun = 64;
  if (dimensions.front().extent < shortRun)
    std::iter_swap(dimensions.begin(),
                   std::ranges::max_element(dimensions, {}, &Dimension::extent));

  const auto rows = static_cast<std::size_t>(dimensions.front().extent);
  const std::span outer = std::span(dimensions).subspan(1);
  std::vector<Column> inputs;
  std::vector<OutColumn> outputs;
  inputs.reserve(inputCount);
  for (bool hasMore = true; hasMore; inputs.clear(), outputs.clear()) {
    for (const Operand &operand : operands) {
      const char *start = operand.data;
      for (const Dimension &each : outer)
        start += each.position * operand.stride(each.fromLast);
      const py::ssize_t stride = operand.stride(dimensions.front().fromLast);
      if (operand.scalar)
        inputs.emplace_back(*operand.scalar);
      else if (inputs.size() < inputCount)
        inputs.emplace_back(start, rows, stride, operand.element);
      else
        outputs.emplace_back(const_cast<char *>(start), rows, stride, operand.element);
    }
    try {
      action(inputs, outputs, rows);
    } catch (const Error &error) {
      if (outer.empty() || !error.diagnostics().front().row)
        throw;
      // The row of one run among many would only mislead.
      Diagnostic cause = error.diagnostics().front();
      cause.row.reset();
      throw Error({cause});
    }
    hasMore = std::ranges::any_of(outer, [](Dimension &each) {
      return (each.position = (each.position + 1) % each.extent) != 0;
    });
  }
}

} // namespace rpn::python
