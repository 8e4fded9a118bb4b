// Running a program on Python's scalars and arrays.
#pragma once

#include "Host.h"
#include "rpn/Program.h"

namespace rpn::python {

/// A program whose callbacks are those of NativeCall.
class HostedProgram {
public:
  /// With `hasStatus`, as detail::compileWithStatus().
  HostedProgram(std::string_view text, Options options, bool hasStatus);

  /// Each value is a scalar, or the array for an array parameter.
  [[nodiscard]] nb::list run(const nb::list &values) const;
  /// Each of `outputs` is an array to fill, or the dtype of one to make.
  [[nodiscard]] nb::list map(const nb::list &inputs, const nb::tuple &outputs) const;
  /// These two are as in Operands.
  [[nodiscard]] nb::list reduce(const nb::list &inputs, Reduction reduction, nb::handle axesFor,
                                const nb::tuple &dtypes) const;
  [[nodiscard]] nb::object summarize(const nb::list &inputs, const nb::tuple &dtypes) const;
  [[nodiscard]] std::string emit(Output output) const;

  void run(std::span<const Value> arguments, std::span<Value> results) const;

  Program program;
  bool hasArrays;

private:
  NativeCall::Release scalarRelease;
};

/// The base class of rpnjit.Program. Its `__call__` runs no Python code for scalars by position and
/// one result, and passes every other call to the method `_call`.
struct Callable {
  HostedProgram hosted;

  static PyObject *call(PyObject *self, PyObject *arguments, PyObject *keywords);
};

} // namespace rpn::python
