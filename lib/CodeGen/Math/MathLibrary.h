// Emits library functions such as `exp`, choosing between the C library and our own routines.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// What is known of the lanes of one operation.
struct LaneFacts {
  /// The lanes that need their results; null for all.
  llvm::Value *mask = nullptr;
  /// A truth value is wanted as an i1, rather than as an int.
  bool wantsBit = false;
};

/// The operands may be scalars or vectors, in double or single precision.
llvm::Value *emitLibraryFunction(Unit &unit, Builder &builder, Op op,
                                 llvm::ArrayRef<llvm::Value *> operands, LaneFacts facts);

} // namespace rpn
