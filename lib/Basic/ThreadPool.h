// A pool of threads that stay alive between calls.
#pragma once

#include "Platform/Cores.h"
#include "Platform/Fork.h"

#include <cfenv>
#include <functional>
#include <memory>
#include <vector>

namespace rpn {

/// Idle threads of the pool, lent to one caller. They take on its floating-point environment and
/// its affinity, as new threads would. Any number of callers may have helpers at once.
class Helpers {
public:
  /// Offers `work` to `count` threads, or to as many as the system gives. Each thread passes `work`
  /// its number, counted from 1.
  Helpers(std::size_t count, const std::function<void(std::size_t)> &work);
  Helpers(const Helpers &) = delete;
  Helpers &operator=(const Helpers &) = delete;
  /// Waits for the helpers that have started.
  ~Helpers();

  /// Withdraws the offer from helpers that have not started, and waits a short time for the others.
  /// Returns whether they are all done.
  bool waitBriefly();
  /// Whether the process is now a child of fork, which has none of the helpers. Their work may be
  /// half done.
  [[nodiscard]] bool areLost() const {
    return !threads.empty() && generation != processGeneration();
  }

private:
  class Thread;

  const std::function<void(std::size_t)> &work;
  const std::uint32_t generation = processGeneration();
  std::fenv_t environment{};
  Affinity affinity;
  std::vector<std::shared_ptr<Thread>> threads;
};

} // namespace rpn
