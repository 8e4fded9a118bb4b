// Which arrays a node may change, directly or in a function to which it passes them.
#pragma once

#include "IR/Module.h"

namespace rpn {

/// The root of a value: the node that `id` leads to through Bind and NameRef, or else `id` itself.
inline NodeId rootOf(const Function &function, NodeId id) {
  while (function.nodes[id].isAlias())
    id = function.nodes[id].operand(0);
  return id;
}

class ArrayWrites {
public:
  explicit ArrayWrites(const Module &module);

  /// Calls `action` with the root of each array that the node may change.
  template <class Action>
  void forEachWritten(const Function &function, const Node &node, Action action) const {
    if (node.op == Op::SetElement)
      action(rootOf(function, node.array()));
    for (std::size_t i = 0; node.op == Op::Call && i < function.operands(node).size(); ++i)
      if (writesParam[node.callee()][i])
        action(rootOf(function, function.operands(node)[i]));
  }

private:
  IndexVector<FunctionId, std::vector<bool>> writesParam;
};

} // namespace rpn
