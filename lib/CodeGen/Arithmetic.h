// The operations of Ops.def as LLVM instructions, on scalars and on vectors alike.
#pragma once

#include "CodeGen/Math/MathLibrary.h"

namespace rpn {

/// The result is never poison, whatever the operands: checks ignore inactive lanes, so those may
/// hold anything. An operation that is the predicate of a check gives an i1.
llvm::Value *emitOperation(Unit &unit, Builder &builder, Op op,
                           llvm::ArrayRef<llvm::Value *> operands, LaneFacts facts);

/// Converts `number` to `type`, which must be a float type or the type that it already has.
llvm::Value *emitCast(const Unit &unit, Builder &builder, llvm::Value *number, llvm::Type *type);
/// An i1 for each lane: whether a number is not zero.
llvm::Value *emitIsTrue(Builder &builder, llvm::Value *number);

} // namespace rpn
