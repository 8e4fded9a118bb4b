// Reports the phases of a compilation to Options::onPhase.
#pragma once

#include "rpn/Options.h"

#include <chrono>

namespace rpn {

class PhaseTimer {
public:
  using Callback = decltype(Options::onPhase);

  explicit PhaseTimer(const Options &options) : PhaseTimer(options.onPhase) {}
  explicit PhaseTimer(const Callback &callback) : report(callback) {
    if (report)
      start = Clock::now();
  }

  /// Ends `phase` and starts the next.
  void finish(std::string_view phase) {
    if (!report)
      return;
    report(phase, std::chrono::duration<double>(Clock::now() - start).count());
    start = Clock::now();
  }

private:
  using Clock = std::chrono::steady_clock;

  const Callback &report;
  Clock::time_point start;
};

} // namespace rpn
