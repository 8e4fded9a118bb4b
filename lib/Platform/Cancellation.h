// Living with pthread_cancel and pthread_exit.
//
// Both end a thread by unwinding its stack with something that is no C++ exception. `catch (...)`
// sees it, and must throw it on, or the C library aborts the process.
#pragma once

#include <exception>
#include <system_error>

namespace rpn {

/// Inside `catch (...)`: goes on unwinding if the thread is ending, and otherwise returns.
inline void rethrowIfThreadIsEnding() {
  if (!std::current_exception())
    throw;
}

/// Inside `catch (...)`: the exception, or for a thread that is ending one to show the others.
inline std::exception_ptr failureBeingHandled() {
  const std::exception_ptr caught = std::current_exception();
  return caught ? caught
                : std::make_exception_ptr(
                      std::system_error(std::make_error_code(std::errc::operation_canceled)));
}

/// Holds back a cancellation of this thread, for code that cannot be unwound.
class NoCancellation {
public:
  NoCancellation();
  NoCancellation(const NoCancellation &) = delete;
  NoCancellation &operator=(const NoCancellation &) = delete;
  ~NoCancellation();

private:
  int before = 0;
};

} // namespace rpn
