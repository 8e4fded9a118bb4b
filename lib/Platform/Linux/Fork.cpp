#include "Platform/Fork.h"

#include <pthread.h>

namespace rpn {

// This lock prefers writers. std::shared_mutex prefers readers, so threads that keep compiling
// would starve a fork.
static constexpr pthread_rwlock_t unlocked = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static pthread_rwlock_t forkLock = unlocked;
/// The generation is one higher in a child of fork than in its parent.
static std::uint32_t generation = 1;

[[gnu::constructor]] static void watchForks() {
  pthread_atfork([] { pthread_rwlock_wrlock(&forkLock); }, [] { pthread_rwlock_unlock(&forkLock); },
                 [] {
                   forkLock = unlocked;
                   ++generation;
                 });
}

std::uint32_t processGeneration() { return generation; }

void callAroundFork(void (*before)(), void (*inParent)(), void (*inChild)()) {
  pthread_atfork(before, inParent, inChild);
}

NoFork::NoFork() { pthread_rwlock_rdlock(&forkLock); }

NoFork::~NoFork() { pthread_rwlock_unlock(&forkLock); }

void ForkSafeMutex::lock() {
  while (!try_lock())
    holder.wait(generation, std::memory_order_relaxed);
}

bool ForkSafeMutex::try_lock() {
  return holder.exchange(generation, std::memory_order_acquire) != generation;
}

void ForkSafeMutex::unlock() {
  holder.store(0, std::memory_order_release);
  holder.notify_all();
}

} // namespace rpn
