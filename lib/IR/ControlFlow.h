// Facts about a function's jumps, each found in one pass over its nodes.
#pragma once

#include "IR/Module.h"

namespace rpn {

inline bool closesLoop(const Node &node, NodeId id) {
  return node.op == Op::Jmp && node.target() <= id;
}

/// Marks the nodes at which a jump lands.
IndexVector<NodeId, bool> findJumpTargets(const Function &function);

/// For each node, the first later node that may no longer use it. This is the IR's rule of
/// dominance: a value can be used until a jump that passes over it lands, or the loop that holds it
/// ends. An array also ends with its block, until lowering has
/// put a Release there.
IndexVector<NodeId, NodeId> findHorizons(const Function &function, bool isLowered = false);

} // namespace rpn
