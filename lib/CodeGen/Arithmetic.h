// The rows of Ops.def as LLVM instructions, on scalars and on vectors alike.
#pragma once

#include "CodeGen/Math/MathLibrary.h"

namespace rpn {

/// No operand makes the result poison, because an inactive lane passes every check. The
/// predicate of a check gives an i1.
llvm::Value *emitOperation(Unit &unit, Builder &builder, Op op,
                           llvm::ArrayRef<llvm::Value *> operands, LaneFacts facts);

/// To a float type, or to the type that the number has.
llvm::Value *emitCast(const Unit &unit, Builder &builder, llvm::Value *number, llvm::Type *type);
/// An i1 for each lane: whether a number is not zero.
llvm::Value *emitIsTrue(Builder &builder, llvm::Value *number);

} // namespace rpn
