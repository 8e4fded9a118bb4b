// The usual call of rpnjit.evaluate, without its Python code, which would take as long as NumPy
// needs for a few thousand elements.
#pragma once

#include "Calls.h"

namespace rpn::python {

/// The kernels that one formula has had, by the kinds of its arguments. It relies on the GIL.
class Shortcuts {
public:
  explicit Shortcuts(nb::tuple names) : names(std::move(names)) {}

  /// `reduction` is None, or else `axesFor` is as for HostedProgram::reduce().
  void add(const nb::tuple &kinds, const HostedProgram &hosted, nb::object dtype,
           nb::handle reduction, nb::object axesFor);
  /// Takes the values from a list, or by name from a dict. Gives a new array, or None if the call
  /// is not of a known kind, or fails. The caller then takes the long way, and explains any error.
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
  /// Shared, since another thread may drop an entry while a call has released the GIL.
  std::vector<std::shared_ptr<const Entry>> entries;
};

} // namespace rpn::python
