// Options::poll for work that is spread over threads.
#pragma once

#include "Platform/Cancellation.h"

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

namespace rpn {

/// Only the thread that made this object polls the host. If the host throws, every thread throws
/// that exception at its next poll.
class SharedPoll {
public:
  explicit SharedPoll(const std::function<void()> &hostPoll) : hostPoll(hostPoll) {}

  /// Any thread may call this.
  void poll() {
    if (std::this_thread::get_id() == caller)
      askHost();
    throwIfStopped();
  }
  /// Polls the host, and stores any exception instead of throwing it. The calling thread uses this
  /// directly while it waits for the others.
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
