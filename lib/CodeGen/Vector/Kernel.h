// The loop that runs the top level once for each row of contiguous columns.
#pragma once

#include "CodeGen/Functions.h"

namespace rpn {

/// How many rows one iteration takes: 1 for a program that cannot run in lanes.
unsigned chooseLanes(const Unit &unit);

/// Defines an rpn_kernel, as Runtime/Context.h describes it, for the width of `functions`.
llvm::GlobalVariable *emitKernel(Functions &functions, const std::string &name, bool isExported);

} // namespace rpn
