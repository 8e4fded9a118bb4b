// Backward slices of the top level: the nodes on which some values depend, and no others.
//
// A node needs its operands, and the jumps that can skip or repeat it. A load also needs the stores
// that may run before it. A node that spans rows does not need its operands, since it gets its
// value from an intermediate or from shifted columns.
//
// A slice may have a *goal*, which is a node in an arm. The slice then assumes that the conditions
// around the goal lead to it. In `var t = 1; if c { t = 2; } else { s = sum(t * x); }`, with the
// sum as the goal, the slice for its operand is `var t = 1; t * x`.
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
  /// The slice for `roots`, in node order. Takes time linear in the size of the slice, plus with a
  /// `goal` a pass over the nodes before it. The goal must be outside all loops.
  std::vector<NodeId> slice(std::span<const NodeId> roots, NodeId goal = NodeId::None);

private:
  void findWay(NodeId goal);
  [[nodiscard]] bool isOnTheWay(NodeId id) const;
  void keep(NodeId id);
  void keepNeedsOf(NodeId id);
  void keepWriters(NodeId place, NodeId reader);

  const Function &main;
  const ControlFlow flow{main};
  /// The latest jump that passes over each node, or None. Every other jump over the node also
  /// passes over that one, so following the chain finds them all.
  IndexVector<NodeId, NodeId> latestJumpOver;
  /// The nodes that write to each variable and array, in node order.
  std::unordered_map<NodeId, std::vector<NodeId>> writers;

  // The rest is for the slice being taken.

  /// Empty without a goal.
  IndexVector<NodeId, bool> reachesGoal;
  IndexVector<NodeId, bool> isSeen;
  std::vector<NodeId> seen;
  std::unordered_map<NodeId, std::size_t> keptWriters;
};

} // namespace rpn
