// Passes from nodes to nodes. Each takes time linear in the number of nodes.
#pragma once

#include "IR/Module.h"

namespace rpn {

/// Spells out what the IR leaves implicit, so that no back end has to: Release where an array's
/// life ends, CheckFinite if the module asks for it, and with `countsSteps` a Step for each loop
/// iteration and call. Every back end needs its module lowered.
void lower(Module &module, bool countsSteps);

/// Folds constants, shares equal subexpressions and removes dead nodes, names and blocks, in place.
/// No result or error changes. The module must be lowered.
void simplify(Module &module);

} // namespace rpn
