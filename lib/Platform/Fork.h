// Support for hosts that fork. A child inherits locks held by threads that it does not have.
#pragma once

#include <atomic>
#include <cstdint>

namespace rpn {

/// A number that differs between a child of fork and each of its ancestors.
std::uint32_t processGeneration();

/// Has each fork call `before`, and afterwards `inParent` and `inChild`. Any of them may be null.
void callAroundFork(void (*before)(), void (*inParent)(), void (*inChild)());

/// Makes fork wait while any NoFork exists. While a fork waits, the constructor waits too. Use it
/// around code with locks or state that a child could not repair, and keep it brief. It must not be
/// nested.
class NoFork {
public:
  NoFork();
  NoFork(const NoFork &) = delete;
  NoFork &operator=(const NoFork &) = delete;
  ~NoFork();
};

/// A mutex that a child of fork finds unlocked. The data that it guards must be consistent at every
/// moment, since a fork can happen while the mutex is held.
class ForkSafeMutex {
public:
  void lock();
  bool try_lock();
  void unlock();

private:
  /// The generation of the process whose thread holds the mutex, or 0 if it is unlocked.
  std::atomic<std::uint32_t> holder = 0;
};

} // namespace rpn
