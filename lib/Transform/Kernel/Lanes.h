// Preparing a top level to run over several rows at once. Both kinds of vector code start from
// here, so they make the same choices, and give the same bits.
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

/// Flattens short conditionals, and makes a UniformPow of each power whose exponent is the same in
/// all lanes. Gives nothing if there is neither. `ports` may be empty for the plain layout. The
/// module must be lowered, and the result is for vector code only.
std::optional<Module> prepareForLanes(const Module &module, std::span<const PortLayout> ports,
                                      const Options &options);

} // namespace rpn
