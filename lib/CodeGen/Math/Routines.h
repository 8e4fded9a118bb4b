// Our own exp, log, pow, sin, cos and tan as straight-line code, written once for every width.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

struct Approximation {
  llvm::Value *value;
  /// An i1 for each lane: the arguments are huge or special, and `value` must not be used.
  llvm::Value *isOutOfDomain;
};

bool hasRoutine(Op op);

/// exp, log and pow are within 1 ULP, the others within 2, and the tan of a scalar within 4. No
/// lane affects another.
Approximation emitRoutine(Builder &builder, Op op, llvm::ArrayRef<llvm::Value *> operands,
                          bool hasFusedMultiplyAdd);

} // namespace rpn
