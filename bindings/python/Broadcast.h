// NumPy's broadcasting, reduced to the columns that Program::map takes.
#pragma once

#include "rpn/RPN.h"

#include <pybind11/numpy.h>

namespace rpn::python {

namespace py = pybind11;

/// Nothing for a dtype that kernels cannot use as it is.
std::optional<Element> elementOf(const py::dtype &dtype);
/// A Python int, bool or float.
std::optional<Value> scalarOf(py::handle object);

/// Inputs and outputs of one shape, as runs along one dimension.
class Broadcast {
public:
  /// Each input is a scalar or an array whose dtype has an element. Throws ValueError.
  explicit Broadcast(const py::list &inputs);

  /// The inputs may also broadcast to a larger output. One that overlaps it is copied first.
  void addOutput(const py::array &output);
  /// Adds an output that is laid out like the inputs.
  py::array newOutput(const py::dtype &dtype);

  /// Calls `action` with each run's inputs, outputs and length. It needs no GIL.
  void forEachRun(const std::function<void(std::span<const Column>, std::span<const OutColumn>,
                                           std::size_t)> &action) const;

private:
  struct Operand {
    py::object owner;
    std::optional<Value> scalar;
    const char *data = nullptr;
    Element element = Element::Float64;
    std::span<const py::ssize_t> shape;
    std::span<const py::ssize_t> strides;
    py::ssize_t itemSize = 0;

    explicit Operand(py::handle object);
    /// Counted from the last dimension; 0 where the operand is repeated.
    [[nodiscard]] py::ssize_t stride(std::size_t fromLast) const;
    [[nodiscard]] std::pair<const char *, const char *> bounds() const;
  };

  void widenTo(const Operand &operand);

  std::vector<Operand> operands;
  std::size_t inputCount;
  /// Last dimension first.
  std::vector<py::ssize_t> extents;
};

} // namespace rpn::python
