// From nodes to the steps of a BlockProgram, in one pass over each function.
#pragma once

#include "Quick/Blocks/BlockProgram.h"
#include "rpn/Options.h"

namespace rpn::quick {

/// The module must be lowered, run in lanes, and have been through pipeline::lanes. `ports` are
/// those of its top level.
BlockProgram translate(const Module &module, std::span<const PortLayout> ports,
                       const Options &options);

} // namespace rpn::quick
