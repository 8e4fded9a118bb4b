// Rough costs, which decide when to move to the next tier and when to start threads.
#pragma once

#include "IR/Effects.h"

namespace rpn {

/// A program leaves a tier once it has spent about as long there as compiling for the next tier
/// would take. The total time is then at most twice that of the best choice in hindsight.
struct Costs {
  /// Whether the program has a loop or recursion, so that one call may take arbitrarily long.
  bool isUnbounded = false;
  std::uint64_t interpretedCalls = 0;
  /// Quick code is hot, and LLVM's code is ordered, after this many scalar calls, rows or units of
  /// work. Work is what metered code counts; see Successor::countWork().
  std::uint64_t quickCalls = 0;
  std::uint64_t quickRows = 0;
  std::uint64_t quickWork = 0;
  /// About as many rows as a kernel runs in 50 microseconds. This is a power of two, and does not
  /// depend on the engine.
  std::size_t tileRows = 0;
};

Costs estimateCosts(const Module &module, const EffectTable &effects);

} // namespace rpn
