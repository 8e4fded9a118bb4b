// One forward pass folds constants on the side, to find the array literals whose elements are all
// constant. Any other literal, and any that is written to, becomes a NewArray and a store for each
// element.
#include "IR/ArrayWrites.h"
#include "IR/Evaluate.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {
namespace {

class LiteralLowering {
public:
  LiteralLowering(Module &module, const ArrayWrites &writes, const Function &function)
      : module(module), from(function), rewriter(function), constants(function.nodes.size()),
        isWritten(function.nodes.size()) {
    for (const Node &node : from.nodes)
      writes.forEachWritten(from, node, [&](NodeId array) { isWritten[array] = true; });
  }

  Function run() {
    for (const NodeId id : from.nodes.ids()) {
      rewriter.startAt(id);
      const Node &node = from.nodes[id];
      const bool isConstant = node.info().behavior == Behavior::Pure || node.op == Op::ArrayOf
                                  ? findConstantOperands(node)
                                  : false;
      if (node.op == Op::ArrayOf) {
        rewriter.values[id] =
            isConstant && !isWritten[id] ? addConstantArray(node) : addArray(node);
        continue;
      }
      if (isConstant)
        constants[id] = fold(from, node, cells, module.wraps);
      rewriter.copy(id);
    }
    return rewriter.finish();
  }

private:
  /// Whether all operands are constant. If so, leaves their values in `cells`.
  bool findConstantOperands(const Node &node) {
    cells.clear();
    for (const NodeId operand : from.operands(node)) {
      const std::optional<Cell> known = constants[operand];
      if (!known)
        return false;
      cells.push_back(*known);
    }
    return true;
  }

  NodeId addConstantArray(const Node &node) {
    module.constantArrays.push_back(
        std::make_shared<const ConstantArray>(elementOf(node.type), cells));
    return rewriter.add(Node{Op::ConstantArray, node.type}.with(module.constantArrays.size() - 1));
  }

  NodeId addArray(const Node &node) {
    const std::span elements = from.operands(node);
    rewriter.origin = Origin::Lowering;
    const NodeId length = rewriter.integer(std::ssize(elements));
    const NodeId zero = rewriter.add(Node::literal({}, elementOf(node.type)));
    rewriter.origin = node.origin;
    const NodeId array = rewriter.newArray(length, zero, node.type);
    rewriter.origin = Origin::Lowering;
    for (std::int64_t position = 0; const NodeId element : elements)
      rewriter.setProvenElement(array, rewriter.integer(position++), rewriter.values[element]);
    return array;
  }

  Module &module;
  const Function &from;
  Rewriter rewriter;
  IndexVector<NodeId, std::optional<Cell>> constants;
  IndexVector<NodeId, bool> isWritten;
  std::vector<Cell> cells;
};

bool hasLiteral(const Function &function) {
  return std::ranges::find(function.nodes, Op::ArrayOf, &Node::op) != function.nodes.end();
}

} // namespace

bool lowerArrayLiterals(Module &module) {
  if (std::ranges::none_of(module.functions, hasLiteral))
    return false;
  const ArrayWrites writes(module);
  for (Function &function : module.functions)
    if (hasLiteral(function))
      function = LiteralLowering(module, writes, function).run();
  return true;
}

} // namespace rpn
