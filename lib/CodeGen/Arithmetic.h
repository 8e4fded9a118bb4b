// The rows of Ops.def as LLVM instructions, on scalars and on vectors alike.
#pragma once

#include "CodeGen/Unit.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace rpn {

/// Emits the code that raises `fault` if `condition` holds. `detail` is the message's second int.
using CheckEmitter =
    llvm::function_ref<void(llvm::Value *condition, Diag fault, llvm::Value *detail)>;

/// No operand makes the result poison, because an inactive lane passes every check. `mask`
/// spares library calls the inactive lanes, and may be null.
llvm::Value *emitOperation(Unit &unit, Builder &builder, Op op,
                           llvm::ArrayRef<llvm::Value *> operands, llvm::Value *mask,
                           CheckEmitter check);

/// An i1 for each lane: whether an int or a float is not zero.
llvm::Value *emitIsTrue(Builder &builder, llvm::Value *number);
llvm::Value *emitIsFinite(Builder &builder, llvm::Value *number);

} // namespace rpn
