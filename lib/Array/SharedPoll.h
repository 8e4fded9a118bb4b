// Options::poll for work that is spread over threads.
#pragma once

#include "Platform/Cancellation.h"

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

namespace rpn {

/// Only the thread that made this object polls the host. What that throws then stops every thread.
class SharedPoll {
public:
  explicit SharedPoll(const std::function<void()> &hostPoll) : hostPoll(hostPoll) {}

  /// For any thread.
  void poll() {
    if (std::this_thread::get_id() == caller)
      askHost();
    throwIfStopped();
  }
  /// For the calling thread while it waits for the others. Keeps what the host throws.
  void askHost() {
    try {
      if (hostPoll && !isStopped)
        hostPoll();
    } catch (...) {
      cause = failureBeingHandled();
      isStopped = true;
      rethrowIfThreadIsEnding();
    }
  }
  void throwIfStopped() const {
    if (isStopped)
      std::rethrow_exception(cause);
  }

private:
  const std::function<void()> &hostPoll;
  std::thread::id caller = std::this_thread::get_id();
  /// Set before `isStopped`.
  std::exception_ptr cause;
  std::atomic<bool> isStopped = false;
};

} // namespace rpn
