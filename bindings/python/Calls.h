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

  /// Each value is a scalar.
  [[nodiscard]] nb::list run(const nb::list &values) const;
  /// Each of `outputs` is an array to fill, or the dtype of one to make.
  [[nodiscard]] nb::list map(const nb::list &inputs, const nb::tuple &outputs) const;
  /// A new array for the one result. `axesFor` gives the axes to reduce, from the inputs' rank.
  [[nodiscard]] nb::object reduce(const nb::list &inputs, Reduction reduction, nb::handle axesFor,
                                  nb::handle dtype) const;
  [[nodiscard]] std::string emit(Output output) const;

  void run(std::span<const Value> arguments, std::span<Value> results) const;

  Program program;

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
