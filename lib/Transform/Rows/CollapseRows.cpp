#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

#include <cmath>

namespace rpn {

static NodeId addValueInOneRow(Rewriter &rewriter, const Node &node) {
  if (node.op == Op::RowNumber)
    return rewriter.integer(0);
  const NodeId value = rewriter.values[node.operand(0)];
  if (node.op == Op::RowSum || node.op == Op::RowMean) {
    // Add the value to 0, as a sum over many rows does. `--check-finite` then checks the sum.
    rewriter.origin = Origin::Lowering;
    const NodeId zero = rewriter.add(Node::literal({}, node.type));
    rewriter.origin = node.origin;
    return rewriter.add({node.type == Type::Int ? Op::AddInt : Op::Add, node.type, {zero, value}});
  }
  if (node.op != Op::Shift)
    return rewriter.cast(value, node.type);
  rewriter.origin = Origin::Lowering;
  const NodeId outside = rewriter.real(NAN, node.type);
  rewriter.origin = node.origin;
  return rewriter.add({Op::Select, node.type, {rewriter.values[node.operand(1)], outside, value}});
}

bool collapseRows(Module &module) {
  const Function &main = module.main();
  if (!main.spansRows())
    return false;
  Rewriter rewriter(main);
  for (const NodeId id : main.nodes.ids()) {
    rewriter.startAt(id);
    if (main.nodes[id].spansRows())
      rewriter.values[id] = addValueInOneRow(rewriter, main.nodes[id]);
    else
      rewriter.copy(id);
  }
  module.main() = rewriter.finish();
  return true;
}

} // namespace rpn
