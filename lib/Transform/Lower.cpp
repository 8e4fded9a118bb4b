#include "IR/ControlFlow.h"
#include "IR/Verifier.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {
namespace {

class Lowering {
public:
  Lowering(const Module &module, const Function &function, bool countsSteps)
      : module(module), rewriter(function), horizons(findHorizons(function)),
        countsSteps(countsSteps) {}

  Function run() {
    for (const NodeId id : rewriter.from.nodes.ids()) {
      // Before the label: only the path that falls through still holds these arrays.
      if (!rewriter.to.nodes.empty() && rewriter.to.nodes.back().fallsThrough())
        release(oldestLeftBy(id));
      while (!liveArrays.empty() && horizons[liveArrays.back()] <= id)
        liveArrays.pop_back();
      rewriter.startAt(id);
      lowerNode(id);
    }
    return rewriter.finish();
  }

private:
  /// The oldest array whose life ends on the way to `target`. Lives nest, so all newer ones end
  /// too.
  [[nodiscard]] NodeId oldestLeftBy(NodeId target) const {
    const auto oldest = std::ranges::partition_point(
        liveArrays, [&](NodeId array) { return array < target && target < horizons[array]; });
    return oldest == liveArrays.end() ? NodeId::None : *oldest;
  }

  void release(NodeId array) {
    if (array != NodeId::None)
      rewriter.add({Op::Release, Type::Void, {rewriter.values[array]}});
  }

  void lowerNode(NodeId id) {
    const Node &node = rewriter.from.nodes[id];
    if (countsSteps && (closesLoop(node, id) || node.op == Op::Call))
      rewriter.add({Op::Step});
    if (node.op == Op::BrFalse && oldestLeftBy(node.target()) != NodeId::None)
      return lowerReleasingBranch(node);
    if (node.op == Op::Jmp || node.op == Op::Return)
      release(oldestLeftBy(node.op == Op::Jmp ? node.target() : NodeId::None));
    const NodeId copy = rewriter.copy(id);
    if (node.op == Op::NewArray)
      liveArrays.push_back(id);
    if (module.checksFinite && node.type == Type::Float && isOperation(node) &&
        rewriter.place.begin != rewriter.place.end)
      rewriter.add({Op::CheckFinite, Type::Void, {copy}});
  }

  /// Literals, names and choices between values only pass a number on.
  [[nodiscard]] bool isOperation(const Node &node) const {
    if (node.op == Op::Call)
      return module.functions[node.callee()].isExtern();
    return node.op == Op::Powi || (node.info().computes() && node.op != Op::Select);
  }

  void lowerReleasingBranch(const Node &branch) {
    const NodeId leave =
        rewriter.add({Op::BrFalse, Type::Void, {rewriter.values[branch.operand(0)]}});
    const NodeId stay = rewriter.add({Op::Jmp});
    rewriter.to.land(leave);
    release(oldestLeftBy(branch.target()));
    rewriter.addOldJump(Node{Op::Jmp}.with(branch.target()));
    rewriter.to.land(stay);
  }

  const Module &module;
  Rewriter rewriter;
  IndexVector<NodeId, NodeId> horizons;
  std::vector<NodeId> liveArrays;
  bool countsSteps;
};

} // namespace

void lower(Module &module, bool countsSteps) {
  assert(!module.isLowered);
  for (Function &function : module.functions) {
    auto makesArray = [](const Node &node) { return node.op == Op::NewArray; };
    if (countsSteps || module.checksFinite || std::ranges::any_of(function.nodes, makesArray))
      function = Lowering(module, function, countsSteps).run();
  }
  module.isLowered = true;
  assertValidAfter("lower", module);
}

} // namespace rpn
