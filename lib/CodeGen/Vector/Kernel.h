// The loops that run the top level once for each row of a tile.
#pragma once

#include "CodeGen/Functions.h"

namespace rpn {

/// Gives the number of rows in one iteration of the kernel: 1 for a program that cannot run in
/// lanes. For any other program it also sets the unit's `maskBits`.
unsigned chooseLanes(Unit &unit);

/// Defines an rpn_kernel, as Runtime/Context.h describes it, for the unit's layout and the width of
/// `functions`.
llvm::GlobalVariable *emitKernel(Functions &functions, const std::string &name, bool isExported);

} // namespace rpn
