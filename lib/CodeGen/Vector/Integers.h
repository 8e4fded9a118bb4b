// Operations on vectors of ints for which CPUs have no instruction, and LLVM takes lane by lane.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// An SDiv or an SRem, by way of floats wherever that is exact. No divisor may be 0 or -1.
llvm::Value *emitVectorDivision(Unit &unit, Builder &builder, llvm::Instruction::BinaryOps opcode,
                                llvm::Value *a, llvm::Value *b);

/// The nearest numbers of a float type, for scalars too.
llvm::Value *emitIntToFloat(const Unit &unit, Builder &builder, llvm::Value *ints,
                            llvm::Type *type);

/// The same numbers with so many bits, or their low bits. An i1 is 0 or 1, and all else is signed.
llvm::Value *resizeInts(Builder &builder, llvm::Value *ints, unsigned bits);

} // namespace rpn
