// Living with fork, after which a child has the locks of threads that it does not have.
#pragma once

#include <atomic>
#include <cstdint>

namespace rpn {

/// Differs between a child of fork and all its ancestors.
std::uint32_t processGeneration();

/// Has each fork call `before`, and afterwards `inParent` and `inChild`. Any of them may be null.
void callAroundFork(void (*before)(), void (*inParent)(), void (*inChild)());

/// While any of these exists, fork waits; while fork waits, so does a new one. Use it around code
/// with locks or state that a child could not repair, and keep it brief. It does not nest.
class NoFork {
public:
  NoFork();
  NoFork(const NoFork &) = delete;
  NoFork &operator=(const NoFork &) = delete;
  ~NoFork();
};

/// A mutex that a child of fork finds unlocked. What it guards must be usable at any moment.
class ForkSafeMutex {
public:
  void lock();
  bool try_lock();
  void unlock();

private:
  /// The generation of the process whose thread holds it, or 0.
  std::atomic<std::uint32_t> holder = 0;
};

} // namespace rpn
