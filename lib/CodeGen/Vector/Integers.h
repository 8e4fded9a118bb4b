// Operations on vectors of ints for which CPUs have no instruction, and which LLVM would scalarise.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// Emits an SDiv or an SRem, by way of floats wherever that is exact. No divisor may be 0 or -1.
llvm::Value *emitVectorDivision(Unit &unit, Builder &builder, llvm::Instruction::BinaryOps opcode,
                                llvm::Value *a, llvm::Value *b);

/// Converts ints to the nearest numbers of a float type. It accepts scalars too.
llvm::Value *emitIntToFloat(const Unit &unit, Builder &builder, llvm::Value *ints,
                            llvm::Type *type);

/// Extends or truncates ints to `bits` bits. An i1 is zero-extended, and all else sign-extended.
llvm::Value *resizeInts(Builder &builder, llvm::Value *ints, unsigned bits);

} // namespace rpn
