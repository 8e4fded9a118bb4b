// A thread of the pool is on the idle list, or lent to one Helpers. Its state says what it does:
//
//   Idle ──offer──► Offered ──it starts──► Running ──it returns──► Idle
//     ▲────withdraw────┘                      └──a callback ends it──► Ended
//
// Waking a thread takes longer than many whole calls do, so both the caller and the helper spin
// briefly before they sleep, and a caller never waits for a thread that has not started. A thread
// that is idle for a second exits, and so keeps no process alive. A child of fork forgets the idle
// list, and starts its own threads.
#include "Basic/ThreadPool.h"

#include "Platform/Cancellation.h"
#include "Platform/Thread.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace rpn {

using namespace std::chrono_literals;

class Helpers::Thread {
public:
  /// Takes an idle thread, or starts a new one. Returns null if the system cannot start one.
  static std::shared_ptr<Thread> hire() {
    {
      const std::scoped_lock lock(listing);
      if (idle && !idle->empty()) {
        std::shared_ptr<Thread> thread = std::move(idle->back());
        idle->pop_back();
        return thread;
      }
    }
    return start();
  }
  static void dismiss(std::shared_ptr<Thread> thread) {
    const std::scoped_lock lock(listing);
    idle = idle ? idle : new List;
    if (thread->state == State::Idle)
      idle->push_back(std::move(thread));
  }

  void offer(const Helpers &from, std::size_t asNumber) {
    employer = &from;
    number = asNumber;
    announce(State::Offered);
  }
  void withdraw() { (void)change(State::Offered, State::Idle); }
  bool waitUntilDone() {
    return waitFor(20ms, [&] { return state != State::Running; });
  }

private:
  enum class State : std::uint8_t { Idle, Offered, Running, Ended };
  using List = std::vector<std::shared_ptr<Thread>>;

  static std::shared_ptr<Thread> start() {
    auto thread = std::make_shared<Thread>();
    return startThread("rpn", [thread] { thread->serve(); }) ? thread : nullptr;
  }

  [[gnu::constructor]] static void watchForks() {
    callAroundFork(nullptr, nullptr, [] { idle = nullptr; });
  }

  bool change(State from, State to) { return state.compare_exchange_strong(from, to); }

  void announce(State next) {
    state = next;
    // Taking the lock prevents a lost wake-up: a waiter that saw the old state is asleep by then.
    const std::scoped_lock lock(sleeping);
    changed.notify_all();
  }

  /// Spins for a few microseconds at most. Returns whether the predicate became true.
  template <class Predicate>
  static bool spin(Predicate holds) {
    for (int tries = 0; tries < 100; ++tries) {
      if (holds())
        return true;
#ifdef __x86_64__
      __builtin_ia32_pause();
#endif
    }
    return false;
  }

  template <class Predicate>
  bool waitFor(std::chrono::milliseconds most, Predicate holds) {
    const auto end = std::chrono::steady_clock::now() + 100us;
    for (; !spin(holds); std::this_thread::yield()) {
      if (std::chrono::steady_clock::now() > end) {
        std::unique_lock lock(sleeping);
        return changed.wait_for(lock, most, holds);
      }
    }
    return true;
  }

  bool retire() {
    const std::scoped_lock lock(listing);
    return idle && std::erase_if(*idle, [&](const auto &each) { return each.get() == this; }) != 0;
  }

  void serve() {
    Affinity ownAffinity;
    while (waitFor(1s, [&] { return state == State::Offered; }) || !retire()) {
      if (!change(State::Offered, State::Running))
        continue;
      (void)std::fesetenv(&employer->environment);
      if (ownAffinity != employer->affinity) {
        ownAffinity = employer->affinity;
        ownAffinity.applyToThisThread();
      }
      try {
        employer->work(number);
      } catch (...) {
        announce(State::Ended);
        throw;
      }
      announce(State::Idle);
    }
  }

  static inline ForkSafeMutex listing;
  /// Never destroyed, since its threads may outlive static objects.
  static inline List *idle = nullptr;

  std::atomic<State> state = State::Idle;
  /// `employer` and `number` are set before the state becomes Offered.
  const Helpers *employer = nullptr;
  std::size_t number = 0;
  std::mutex sleeping;
  std::condition_variable changed;
};

Helpers::Helpers(std::size_t count, const std::function<void(std::size_t)> &work) : work(work) {
  if (count == 0)
    return;
  (void)std::fegetenv(&environment);
  affinity = Affinity::ofThisThread();
  threads.reserve(count);
  while (threads.size() < count) {
    std::shared_ptr<Thread> thread = Thread::hire();
    if (!thread)
      break;
    threads.push_back(std::move(thread));
  }
  for (std::size_t i = 0; i < threads.size(); ++i)
    threads[i]->offer(*this, i + 1);
}

Helpers::~Helpers() {
  if (areLost())
    return;
  while (!waitBriefly()) {
  }
  // The idle list is a stack, so dismissing in reverse gives each thread the same number next time.
  for (; !threads.empty(); threads.pop_back())
    Thread::dismiss(std::move(threads.back()));
}

bool Helpers::waitBriefly() {
  if (areLost())
    return true;
  const NoCancellation noCancellation;
  for (const auto &thread : threads)
    thread->withdraw();
  return std::ranges::all_of(threads, [](const auto &thread) { return thread->waitUntilDone(); });
}

} // namespace rpn
