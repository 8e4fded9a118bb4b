#include "CodeGen/Scalar/Speculation.h"

#include <llvm/IR/InlineAsm.h>
#include <llvm/TargetParser/Triple.h>

namespace rpn {

static bool mayRunUnguarded(const Unit &unit, FunctionId id) {
  // An object may export any of its functions.
  const bool entersAtTopLevel = unit.request.host != nullptr;
  return !unit.effects[id].needsContext() &&
         !(entersAtTopLevel && (unit.effects[FunctionId::Main].needsContext() ||
                                !unit.request.interface.kernelName.empty()));
}

static bool mayTrap(const Node &node) {
  constexpr std::array quiet{Op::Neg, Op::Abs, Op::CopySign, Op::Select};
  return node.op == Op::Call || node.op == Op::Powi || node.op == Op::Cast ||
         (node.info().computes() && std::ranges::count(quiet, node.op) == 0);
}

/// Whether the node is the only exit of its loop. Such a jump does not count as making the body
/// conditional, since barriers would keep LLVM from hoisting loop invariants. That is safe because
/// LLVM hoists them no further than to just after the loop's first test.
static bool isOnlyExit(const Function &function, const ControlFlow &flow, NodeId id) {
  const ControlFlow::Loop *loop = flow.innermostLoop(id);
  auto leaves = [&](const Node &node) {
    return node.op == Op::Return || (node.isJump() && node.target() > loop->latch);
  };
  return loop && leaves(function.nodes[id]) &&
         std::count_if(&function.nodes[loop->header], &function.nodes[loop->latch], leaves) == 1;
}

IndexVector<NodeId, bool> findUnspeculatable(const Unit &unit, FunctionId id,
                                             const ControlFlow &flow) {
  const Function &function = unit.module.functions[id];
  if (std::ranges::none_of(function.nodes, &Node::isJump) || !mayRunUnguarded(unit, id))
    return {};
  IndexVector<NodeId, bool> needsBarrier(function.nodes.size());
  NodeId conditionalUntil{};
  for (const NodeId each : function.nodes.ids()) {
    const Node &node = function.nodes[each];
    needsBarrier[each] = each < conditionalUntil && mayTrap(node);
    if (node.op == Op::Return)
      conditionalUntil = function.nodes.nextId();
    else if (node.isJump() && node.target() > conditionalUntil && !isOnlyExit(function, flow, each))
      conditionalUntil = node.target();
  }
  return needsBarrier;
}

llvm::Value *emitBarrier(const Unit &unit, Builder &builder, llvm::Value *value) {
  auto *type = llvm::FunctionType::get(value->getType(), {value->getType()}, false);
  const char *constraints = llvm::Triple(unit.out.getTargetTriple()).isX86() ? "=x,0" : "=w,0";
  constexpr bool hasSideEffects = true;
  llvm::CallInst *call =
      builder.CreateCall(llvm::InlineAsm::get(type, "", constraints, hasSideEffects), {value});
  call->setDoesNotThrow();
  call->setOnlyAccessesInaccessibleMemory();
  return call;
}

} // namespace rpn
