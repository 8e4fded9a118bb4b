#include "Host.h"

#include <chrono>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <thread>
#include <utility>

namespace rpn::python {
namespace {

thread_local NativeCall *innermost = nullptr;

/// Runs `action`, a call of Python's C API, and parks the thread for ever if CPython tries to end
/// it there. The C API throws nothing, so only pthread_exit can unwind through the guard. If this
/// were inlined into a noexcept function, the guard's destructor might not run.
template <class Action>
[[gnu::noinline]] void parkIfEnded(Action action) {
  struct Guard {
    bool hasReturned = false;
    ~Guard() {
      while (!hasReturned)
        std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  action();
  guard.hasReturned = true;
}

nb::object decode(std::string_view text) {
  return own(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

nb::object importFrom(const char *module, const char *name) {
  PyObject *imported = nullptr;
  parkIfEnded([&] { imported = PyImport_ImportModule(module); });
  return own(PyObject_GetAttrString(own(imported).ptr(), name));
}

/// Makes an rpnjit.Error or an rpnjit.ProgramWarning.
nb::object makeException(const char *type, std::string_view text, const Diagnostic &about) {
  return call(importFrom("rpnjit", type), decode(text), nb::cast(about.name), nb::cast(about.line),
              nb::cast(about.column), nb::cast(about.row), decode(about.message));
}

} // namespace

nb::object own(PyObject *result) {
  if (!result)
    throw PythonErrorSet();
  return nb::steal(result);
}

nb::object callPython(nb::handle function, std::span<PyObject *const> arguments) {
  PyObject *result = nullptr;
  parkIfEnded([&] {
    result = PyObject_Vectorcall(function.ptr(), arguments.data(), arguments.size(), nullptr);
  });
  return own(result);
}

nb::object callPython(nb::handle function, nb::handle arguments, nb::handle keywords) {
  PyObject *result = nullptr;
  parkIfEnded([&] { result = PyObject_Call(function.ptr(), arguments.ptr(), keywords.ptr()); });
  return own(result);
}

NativeCall::NativeCall(Release when, Warns warns)
    : outer(std::exchange(innermost, this)), warns(warns) {
  if (when == Release::Now)
    releaseGil();
}

NativeCall::~NativeCall() {
  takeGil();
  innermost = outer;
}

void NativeCall::releaseGil() {
  if (!released)
    released = PyEval_SaveThread();
}

void NativeCall::takeGil() {
  if (PyThreadState *state = std::exchange(released, nullptr))
    parkIfEnded([state] { PyEval_RestoreThread(state); });
}

template <class Action>
void NativeCall::withGil(const Action &action) {
  // Release the GIL again even after an exception: librpn may then wait for its other threads.
  struct Restore {
    NativeCall &call;
    bool wasReleased;
    ~Restore() {
      if (wasReleased)
        call.releaseGil();
    }
  } const restore{*this, released != nullptr};
  takeGil();
  action();
}

void NativeCall::poll() {
  using Clock = std::chrono::steady_clock;
  static thread_local Clock::time_point next;
  innermost->releaseGil();
  // Checking for signals takes the GIL from other threads, so do it only now and then.
  if (Clock::now() < next)
    return;
  next = Clock::now() + std::chrono::milliseconds(50);
  innermost->withGil([] {
    int status = 0;
    parkIfEnded([&] { status = PyErr_CheckSignals(); });
    if (status != 0)
      throw PythonErrorSet();
  });
}

void NativeCall::print(std::string_view line) {
  innermost->withGil([&] {
    if (const nb::handle file = PySys_GetObject("stdout"); file && !file.is_none())
      call(own(PyObject_GetAttrString(file.ptr(), "write")), decode(line));
  });
}

void NativeCall::warn(const Diagnostic &warning) {
  if (innermost->warns == Warns::Yes)
    innermost->withGil([&] { issueWarning(warning); });
}

void NativeCall::inPython(const std::function<void()> &action) { innermost->withGil(action); }

void issueWarning(const Diagnostic &warning) {
  call(importFrom("rpnjit._errors", "warn"),
       makeException("ProgramWarning", warning.toString(), warning));
}

static void setError(const nb::object &exception) {
  PyErr_SetObject(exception.type().ptr(), exception.ptr());
}

void translateException(const std::exception_ptr &thrown) {
  try {
    try {
      std::rethrow_exception(thrown);
    } catch (const Error &error) {
      // A row may fail on another thread while Ctrl-C stops this one.
      if (!PyErr_Occurred())
        setError(makeException("Error", error.what(), error.diagnostics().front()));
    }
  } catch (const PythonErrorSet &) {
    return;
  }
}

} // namespace rpn::python
