// Who computes a library function: the C library, our own routines, or SLEEF.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// For scalars or vectors. Only the lanes in `mask`, all if it is null, get their results.
llvm::Value *emitLibraryFunction(Unit &unit, Builder &builder, Op op,
                                 llvm::ArrayRef<llvm::Value *> operands, llvm::Value *mask);

} // namespace rpn
