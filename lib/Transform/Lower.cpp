// Lowering copies each function in one forward pass, and adds checks, Steps and Releases on the
// way.
//
// The lifetimes of arrays nest, so the live arrays form a stack, and one Release frees an array and
// all newer ones. Each edge of control flow that leaves an array's scope gets a Release. Where that
// edge is the jump of a BrFalse, it is split to make room.
#include "IR/ControlFlow.h"
#include "Transform/Checks.h"
#include "Transform/Transforms.h"

namespace rpn {
namespace {

class Lowering {
public:
  Lowering(const Checks &checks, const Function &function, bool countsSteps)
      : checks(checks), rewriter(function), flow(function, ControlFlow::Blocks::EndArrays),
        countsSteps(countsSteps) {}

  Function run() {
    for (const NodeId id : rewriter.from.nodes.ids()) {
      // The Release goes before the label: only the path that falls through still has these arrays.
      if (!rewriter.to.nodes.empty() && rewriter.to.nodes.back().fallsThrough())
        release(oldestLeftBy(id));
      while (!liveArrays.empty() && !flow.isInScope(liveArrays.back(), id))
        liveArrays.pop_back();
      rewriter.startAt(id);
      lowerNode(id);
    }
    return rewriter.finish();
  }

private:
  /// The oldest array whose lifetime ends on the way to `target`, or None. Lifetimes nest, so those
  /// of all newer arrays end too.
  [[nodiscard]] NodeId oldestLeftBy(NodeId target) const {
    const auto oldest = std::ranges::partition_point(
        liveArrays, [&](NodeId array) { return flow.isInScope(array, target); });
    return oldest == liveArrays.end() ? NodeId::None : *oldest;
  }

  void release(NodeId array) {
    if (array != NodeId::None)
      rewriter.add({Op::Release, Type::Void, {rewriter.values[array]}});
  }

  void lowerNode(NodeId id) {
    const Node &node = rewriter.from.nodes[id];
    rewriter.origin = Origin::Lowering;
    if (countsSteps && ((closesLoop(node, id) && !node.isProven) || node.op == Op::Call))
      rewriter.add({Op::Step, Type::Void, {rewriter.integer(1)}});
    if (node.op == Op::BrFalse && oldestLeftBy(node.target()) != NodeId::None)
      return lowerReleasingBranch(node);
    if (node.op == Op::Jmp || node.op == Op::Return)
      release(oldestLeftBy(node.op == Op::Jmp ? node.target() : NodeId::None));
    const bool isGuarded = checks.guard(node);
    if (isGuarded)
      checks.addBefore(rewriter, id);
    if (node.op == Op::RaiseIf)
      return;
    rewriter.origin = node.origin;
    rewriter.copy(id);
    rewriter.origin = Origin::Lowering;
    if (isGuarded)
      checks.addAfter(rewriter, id);
    if (node.makesArray())
      liveArrays.push_back(id);
  }

  void lowerReleasingBranch(const Node &branch) {
    rewriter.origin = branch.origin;
    const NodeId leave = rewriter.branchIfFalse(rewriter.values[branch.condition()]);
    rewriter.origin = Origin::Lowering;
    const NodeId stay = rewriter.jump();
    rewriter.to.land(leave);
    release(oldestLeftBy(branch.target()));
    rewriter.addOldJump(Node{Op::Jmp}.with(branch.target()));
    rewriter.to.land(stay);
  }

  const Checks &checks;
  Rewriter rewriter;
  ControlFlow flow;
  std::vector<NodeId> liveArrays;
  bool countsSteps;
};

} // namespace

bool lower(Module &module, const Limits &limits, bool countsSteps) {
  const Checks checks(module, limits);
  auto isGuarded = [&](const Node &node) { return checks.guard(node); };
  for (Function &function : module.functions)
    if (countsSteps || std::ranges::any_of(function.nodes, isGuarded))
      function = Lowering(checks, function, countsSteps).run();
  module.level = Module::Level::Lowered;
  return true;
}

} // namespace rpn
