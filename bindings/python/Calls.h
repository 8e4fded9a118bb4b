// Running a program on Python's scalars and arrays.
#pragma once

#include "Host.h"
#include "rpn/detail/Variants.h"

namespace rpn::python {

/// Passes up to four arguments straight to the machine code, in registers.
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
  /// A program that `isForPointers` gets no callbacks, since it will run outside any NativeCall.
  HostedProgram(std::string_view text, Options options, const detail::Variant &variant,
                bool isForPointers);
  explicit HostedProgram(Program compiled, NativeCall::Release release = NativeCall::Release::Now);

  /// Makes a scalar call. Each value is a number, or an array if its parameter is one.
  [[nodiscard]] nb::list run(const nb::list &values) const;
  /// Makes a scalar call of a program of real numbers. Argument i is a list, tuple or float64 array
  /// of lengths[i] numbers, or a single number if that is 0. Gives the results as one float64
  /// array, or None if the arguments have any other form.
  [[nodiscard]] nb::object runFlat(const nb::tuple &arguments, const nb::tuple &lengths) const;
  /// Each of `outputs` is an array to fill, or the dtype of one to make.
  [[nodiscard]] nb::list map(const nb::list &inputs, const nb::tuple &outputs) const;
  /// See Operands::reduce() and Operands::summarize().
  [[nodiscard]] nb::list reduce(const nb::list &inputs, Reduction reduction, nb::handle axesFor,
                                const nb::tuple &dtypes) const;
  [[nodiscard]] nb::object summarize(const nb::list &inputs, const nb::tuple &dtypes) const;
  [[nodiscard]] std::string emit(Output output) const;

  void run(std::span<const Value> arguments, std::span<Value> results) const;
  [[nodiscard]] Results evaluate(std::span<const Value> arguments) const;

  /// The fastest path for a scalar call. Gives null unless the program takes a few floats and gives
  /// one, and `arguments` is a tuple of that many Python floats.
  [[nodiscard]] PyObject *tryFloatCall(PyObject *arguments) const;

  Program program;
  bool hasArrays;

private:
  /// The number of parameters if tryFloatCall() applies to this program, or else -1.
  Py_ssize_t floatCount = -1;
  NativeCall::Release scalarRelease;
};

/// The base class of rpnjit.Program and of lambdify()'s functions. If `answers` is set, `__call__`
/// itself handles a scalar call with a few positional arguments and one result, and runs no Python
/// code. It passes every other call to the Python method `_call`.
struct Callable {
  HostedProgram hosted;
  bool answers = true;

  static PyObject *call(PyObject *self, PyObject *arguments, PyObject *keywords);
};

} // namespace rpn::python
