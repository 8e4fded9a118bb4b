// Support for threads that the host ends with pthread_cancel or pthread_exit.
//
// Both end a thread by a forced unwind of its stack, which is not a C++ exception. `catch (...)`
// sees it and must rethrow it, or the C library aborts the process.
#pragma once

#include <exception>
#include <system_error>

namespace rpn {

/// Inside `catch (...)`: goes on unwinding if the thread is ending, and otherwise returns.
inline void rethrowIfThreadIsEnding() {
  if (!std::current_exception())
    throw;
}

/// Inside `catch (...)`: returns the current exception. If the thread is ending there is none, so
/// this returns an "operation cancelled" error that other threads can rethrow.
inline std::exception_ptr failureBeingHandled() {
  const std::exception_ptr caught = std::current_exception();
  return caught ? caught
                : std::make_exception_ptr(
                      std::system_error(std::make_error_code(std::errc::operation_canceled)));
}

/// Defers any cancellation of this thread while it exists, for code that cannot be unwound.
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
