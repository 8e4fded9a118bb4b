// Rough costs, which decide when to leave the interpreter and when to start threads.
#pragma once

#include "IR/Effects.h"

namespace rpn {

struct Costs {
  /// After about so many calls the interpreter has taken as long as compiling would, so switching
  /// then costs at most twice the best choice in hindsight. It is 0 if one call may run for long.
  std::uint64_t callsWorthInterpreting = 0;
  /// A power of two: about as many rows as a kernel runs in 50 microseconds. It does not depend on
  /// the engine.
  std::size_t chunkRows = 0;
};

Costs estimateCosts(const Module &module, const EffectTable &effects);

} // namespace rpn
