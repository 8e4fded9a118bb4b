// The passes that prepare a top level to run over several rows at once.
#pragma once

#include "IR/Effects.h"
#include "IR/KernelLayout.h"
#include "rpn/Options.h"

namespace rpn {

/// Whether the kernel of a top level with these effects can take several rows at once.
inline bool runsInLanes(const Effects &effects, const Options &options) {
  return !effects.isDeep && !effects.writesArrays && !effects.isObservable &&
         !effects.callsExterns && options.limits.steps == 0;
}

/// Whether the top level has a conditional or a loop.
bool hasBranches(const Module &module);
/// Replaces the short conditionals of the top level by selects, and simplifies the module.
bool flatten(Module &module);

bool hasPowers(const Module &module);
/// Turns each Pow whose exponent is the same in all lanes into a UniformPow. `ports` may be empty
/// for the plain layout. Afterwards the module is for vector code only.
bool markUniformPowers(Module &module, std::span<const PortLayout> ports);

} // namespace rpn
