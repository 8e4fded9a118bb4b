// Running a program on Python's scalars and arrays.
#pragma once

#include "Host.h"
#include "rpn/detail/Variants.h"

namespace rpn::python {

/// A few arguments go straight to the machine code, in registers.
[[gnu::always_inline]] inline double callWithDoubles(const Program &program,
                                                     std::span<const double> x) {
  switch (x.size()) {
  case 1: return program(x[0]);
  case 2: return program(x[0], x[1]);
  case 3: return program(x[0], x[1], x[2]);
  case 4: return program(x[0], x[1], x[2], x[3]);
  default: return program(x);
  }
}

/// A program whose callbacks are those of NativeCall.
class HostedProgram {
public:
  /// One that `isForPointers` has no callbacks, since it runs outside any NativeCall.
  HostedProgram(std::string_view text, Options options, const detail::Variant &variant,
                bool isForPointers);
  explicit HostedProgram(Program compiled, NativeCall::Release release = NativeCall::Release::Now);

  /// Each value is a scalar, or the array for an array parameter.
  [[nodiscard]] nb::list run(const nb::list &values) const;
  /// For a program of real numbers, whose arguments come in lists, tuples or arrays of these
  /// lengths; 0 stands for a number alone. Gives the results as one array of floats, or None if the
  /// arguments are anything else.
  [[nodiscard]] nb::object runFlat(const nb::tuple &arguments, const nb::tuple &lengths) const;
  /// Each of `outputs` is an array to fill, or the dtype of one to make.
  [[nodiscard]] nb::list map(const nb::list &inputs, const nb::tuple &outputs) const;
  /// These two are as in Operands.
  [[nodiscard]] nb::list reduce(const nb::list &inputs, Reduction reduction, nb::handle axesFor,
                                const nb::tuple &dtypes) const;
  [[nodiscard]] nb::object summarize(const nb::list &inputs, const nb::tuple &dtypes) const;
  [[nodiscard]] std::string emit(Output output) const;

  void run(std::span<const Value> arguments, std::span<Value> results) const;
  [[nodiscard]] Results evaluate(std::span<const Value> arguments) const;

  /// Null unless it takes a few floats and gives one, and the arguments are just those.
  [[nodiscard]] PyObject *tryFloatCall(PyObject *arguments) const;

  Program program;
  bool hasArrays;

private:
  /// Of the parameters if tryFloatCall() applies, else -1.
  Py_ssize_t floatCount = -1;
  NativeCall::Release scalarRelease;
};

/// The base class of rpnjit.Program. If it `answers`, its `__call__` runs no Python code for a few
/// arguments by position and one result. It passes every other call to the method `_call`.
struct Callable {
  HostedProgram hosted;
  bool answers = true;

  static PyObject *call(PyObject *self, PyObject *arguments, PyObject *keywords);
};

} // namespace rpn::python
