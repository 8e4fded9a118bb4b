// Keeps LLVM from speculating floating-point arithmetic that a condition guards.
//
// LLVM assumes that such arithmetic has no side effects, so it computes `x >= 0 ? sqrt(x) : 0`
// without a branch. In a host that has enabled traps, that raises SIGFPE. Code under rpn_guard()
// runs with the traps disabled. Disabling them for all other code would cost as much as a small
// formula, so there each conditional operation takes its operands through a barrier, which LLVM
// cannot move.
#pragma once

#include "CodeGen/Unit.h"
#include "IR/ControlFlow.h"

namespace rpn {

/// For each node, whether its operands need a barrier. Empty if none does.
IndexVector<NodeId, bool> findUnspeculatable(const Unit &unit, FunctionId id,
                                             const ControlFlow &flow);

/// Gives `value`, a scalar float, as the result of an instruction that makes no machine code.
llvm::Value *emitBarrier(const Unit &unit, Builder &builder, llvm::Value *value);

} // namespace rpn
