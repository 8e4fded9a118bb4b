// Rough costs, which decide when to move to the next tier and when to start threads.
#pragma once

#include "IR/Effects.h"

namespace rpn {

/// A tier is left once it has taken about as long as making the next one's code would. That costs
/// at most twice the best choice in hindsight.
struct Costs {
  /// It has a loop or recursion, so one call may take any time.
  bool isUnbounded = false;
  std::uint64_t interpretedCalls = 0;
  /// Each of these three makes quick code hot, so that LLVM is asked. Work is what metered code
  /// counts; see Successor::countWork().
  std::uint64_t quickCalls = 0;
  std::uint64_t quickRows = 0;
  std::uint64_t quickWork = 0;
  /// A power of two: about as many rows as a kernel runs in 50 microseconds. It does not depend on
  /// the engine.
  std::size_t chunkRows = 0;
};

Costs estimateCosts(const Module &module, const EffectTable &effects);

} // namespace rpn
