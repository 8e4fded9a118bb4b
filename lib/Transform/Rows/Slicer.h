// Backward slices of the top level: the nodes that decide some values, and no others.
//
// A node needs its operands, a load the stores that may come before it, and every node the jumps
// that can pass over it or repeat it. A node that spans rows needs no operand, for another stage
// has seen to that.
//
// A slice may be taken on the way to a node in an arm. It then goes as if the conditions around
// that node held. In `var t = 1; if c { t = 2; } else { s = sum(t * x); }`, the slice for the
// operand of the sum is `var t = 1; t * x`.
#pragma once

#include "IR/ControlFlow.h"

#include <unordered_map>

namespace rpn {

class Slicer {
public:
  /// The module must outlive this.
  explicit Slicer(const Module &module);

  /// Whether a jump may pass over the node.
  [[nodiscard]] bool isConditional(NodeId id) const { return latestJumpOver[id] != NodeId::None; }
  /// In their order. Takes time linear in the size of the slice, and with a `goal` in the nodes
  /// before that. The goal must be outside all loops.
  std::vector<NodeId> slice(std::span<const NodeId> roots, NodeId goal = NodeId::None);

private:
  void findWay(NodeId goal);
  [[nodiscard]] bool isOnTheWay(NodeId id) const;
  void keep(NodeId id);
  void keepNeedsOf(NodeId id);
  void keepWriters(NodeId place, NodeId reader);

  const Function &main;
  const ControlFlow flow{main};
  /// Every other jump over a node is also one over this.
  IndexVector<NodeId, NodeId> latestJumpOver;
  /// For each variable and array, in their order.
  std::unordered_map<NodeId, std::vector<NodeId>> writers;

  // The rest is for the slice being taken.

  /// Empty without a goal.
  IndexVector<NodeId, bool> reachesGoal;
  IndexVector<NodeId, bool> isSeen;
  std::vector<NodeId> seen;
  std::unordered_map<NodeId, std::size_t> keptWriters;
};

} // namespace rpn
