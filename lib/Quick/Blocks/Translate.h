// From nodes to the instructions of a BlockProgram, in one pass over each function.
#pragma once

#include "Quick/Blocks/BlockProgram.h"
#include "rpn/Options.h"

namespace rpn::quick {

/// The module must be lowered, satisfy runsInLanes(), and have been through pipeline::lanes.
/// `ports` describes the inputs and outputs of its top level.
BlockProgram translate(const Module &module, std::span<const PortLayout> ports,
                       const Options &options);

} // namespace rpn::quick
