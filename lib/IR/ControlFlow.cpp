#include "IR/ControlFlow.h"

#include <queue>

namespace rpn {

IndexVector<NodeId, bool> findJumpTargets(const Function &function) {
  IndexVector<NodeId, bool> isTarget(function.nodes.size());
  for (const Node &node : function.nodes)
    if (node.isJump())
      isTarget[node.target()] = true;
  return isTarget;
}

IndexVector<NodeId, NodeId> findHorizons(const Function &function, bool isLowered) {
  const NodeId end = function.nodes.nextId();
  IndexVector<NodeId, NodeId> horizons(function.nodes.size());

  // Backward: the ends of the loops and blocks around each node.
  struct Loop {
    NodeId header;
    NodeId end;
  };
  std::vector<Loop> loops;
  std::vector<NodeId> blockEnds;
  for (NodeId id = end; id != NodeId{};) {
    id = id - 1;
    const Node &node = function.nodes[id];
    while (!loops.empty() && loops.back().header > id)
      loops.pop_back();
    if (closesLoop(node, id))
      loops.push_back({node.target(), id + 1});
    else if (node.op == Op::BlockEnd)
      blockEnds.push_back(id + 1);
    else if (node.op == Op::BlockStart && !blockEnds.empty())
      blockEnds.pop_back();
    horizons[id] = loops.empty() ? end : loops.back().end;
    if (!isLowered && isArray(node.type) && !blockEnds.empty())
      horizons[id] = std::min(horizons[id], blockEnds.back());
  }

  // Forward: the nearest landing of a jump that is under way.
  std::priority_queue<NodeId, std::vector<NodeId>, std::greater<>> landings;
  for (const NodeId id : function.nodes.ids()) {
    while (!landings.empty() && landings.top() <= id)
      landings.pop();
    if (!landings.empty())
      horizons[id] = std::min(horizons[id], landings.top());
    if (const Node &node = function.nodes[id]; node.isJump() && node.target() > id)
      landings.push(node.target());
  }
  return horizons;
}

} // namespace rpn
