// Python as the host of a program: the GIL, signals, printing, warnings and errors.
//
// Once the interpreter is finalising, CPython before 3.14 ends a daemon thread with pthread_exit
// wherever that thread takes the GIL, which any Python code may do. The unwinding would abort in
// a noexcept frame, or release Python objects without the GIL. So the binding takes the GIL and
// calls Python only through this file, which parks such a thread until the process ends, as
// CPython 3.14 does itself.
#pragma once

#include "rpn/Error.h"

#include <array>
#include <exception>
#include <functional>
#include <nanobind/nanobind.h>
#include <span>
#include <string_view>

namespace rpn::python {

namespace nb = nanobind;

/// Thrown once Python's error indicator is set. Unlike nb::python_error it holds no object, so
/// librpn may copy and destroy it on any thread.
struct PythonErrorSet : std::exception {};

/// Takes over a new reference, or throws PythonErrorSet if it is null.
nb::object own(PyObject *result);

nb::object callPython(nb::handle function, std::span<PyObject *const> arguments);
nb::object callPython(nb::handle function, nb::handle arguments, nb::handle keywords);

template <class... Arguments>
nb::object call(nb::handle function, const Arguments &...arguments) {
  return callPython(function, std::array<PyObject *, sizeof...(Arguments)>{arguments.ptr()...});
}

/// A guard that must enclose each call into librpn that may call back. It may release the GIL, and
/// its destructor takes the GIL back.
class NativeCall {
public:
  /// When to release the GIL. Taking it back from a busy thread costs milliseconds, so a call that
  /// is likely to be short keeps it until the program polls, which only a long call does.
  enum class Release { Now, OnPoll };
  /// Whether warnings go to Python as they arise. Those from compiling do not: compile() issues
  /// them afterwards, so that a program taken from the cache gives them too.
  enum class Warns { No, Yes };

  explicit NativeCall(Release when, Warns warns = Warns::No);
  NativeCall(const NativeCall &) = delete;
  NativeCall &operator=(const NativeCall &) = delete;
  ~NativeCall();

  // The callbacks of Options. They act on this thread's innermost call.

  /// Releases the GIL, and now and then runs Python's signal handlers, so that Ctrl-C works.
  static void poll();
  static void print(std::string_view line);
  static void warn(const Diagnostic &warning);
  /// Runs the action with the GIL.
  static void inPython(const std::function<void()> &action);

private:
  void releaseGil();
  void takeGil();
  template <class Action>
  void withGil(const Action &action);

  NativeCall *outer;
  Warns warns;
  /// Null while the GIL is held.
  PyThreadState *released = nullptr;
};

/// Issues a ProgramWarning. Throws PythonErrorSet if Python's filters turn it into an error.
void issueWarning(const Diagnostic &warning);

/// Sets Python's error indicator for an rpn::Error, unless it is set already. Swallows
/// PythonErrorSet, and rethrows anything else.
void translateException(const std::exception_ptr &thrown);

} // namespace rpn::python
