// The fast path of evaluate(), in rpnjit and rpnjit.numexpr. It skips the Python code that finds a
// formula's program, which takes as long as NumPy needs for a few thousand elements.
#pragma once

#include "Calls.h"

namespace rpn::python {

/// A small cache of one formula's programs, keyed by the arguments' Kinds. The GIL protects it.
class Shortcuts {
public:
  explicit Shortcuts(nb::tuple names) : names(std::move(names)) {}

  /// `dtype` is the result's. Unless `reduction` is None, `axesFor` is as for Operands::reduce().
  void add(const nb::tuple &kinds, const HostedProgram &hosted, nb::object dtype,
           nb::handle reduction, nb::object axesFor);
  /// Runs the formula on `values`, which is a list, or a dict by name, and gives a new array. Gives
  /// None if no entry has the values' kinds, or if the program fails. The caller then takes the
  /// slow path, which also reports any error.
  nb::object run(nb::handle values) const;

private:
  struct Entry {
    std::vector<nb::object> kinds;
    Program program;
    nb::object dtype;
    std::optional<Reduction> reduction;
    nb::object axesFor;
  };

  [[nodiscard]] nb::object tryToRun(nb::handle values) const;

  nb::tuple names;
  /// Shared pointers, since another thread may evict an entry while its call has released the GIL.
  std::vector<std::shared_ptr<const Entry>> entries;
};

} // namespace rpn::python
