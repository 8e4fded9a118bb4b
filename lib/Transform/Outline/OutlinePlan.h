// Where a large function is cut, and which slot holds each value that crosses a cut.
#pragma once

#include "IR/ControlFlow.h"

namespace rpn {

struct OutlinePlan {
  static constexpr std::uint32_t noSlot = UINT32_MAX;

  /// Slots are numbered from `firstSlot`.
  OutlinePlan(const Function &function, std::size_t pieceSize, std::uint32_t firstSlot);

  /// Whether the node can be rematerialised at each use, so that it needs no slot.
  static bool isRepeatable(const Node &node) {
    return node.isLiteral() || node.type == Type::String || node.op == Op::Param;
  }

  /// The first node of each piece, followed by the end of the function.
  std::vector<NodeId> cuts;
  /// The nodes at which a jump from another piece lands.
  IndexVector<NodeId, bool> isEntry;
  /// The segment of each node. Within a segment, one node can use another without a slot. A new
  /// segment starts with each piece, and at the header of each loop whose latch is in a later
  /// piece.
  IndexVector<NodeId, std::uint32_t> segments;
  IndexVector<NodeId, std::uint32_t> slots;
  std::uint32_t slotCount;
  /// Whether the pieces run one after the other: no jump crosses a cut, and `returnsOnce` holds.
  bool isSequential = true;
  /// The only Return is the last node, so each result can be put in place once it is computed.
  bool returnsOnce = true;

private:
  void findCuts(const Function &function, const ControlFlow &flow, std::size_t pieceSize);
  [[nodiscard]] std::size_t pieceOf(NodeId id) const;
  IndexVector<NodeId, NodeId> findLastUses(const Function &function, const ControlFlow &flow);
  void assignSlots(const Function &function, const IndexVector<NodeId, NodeId> &lastUses);
};

} // namespace rpn
