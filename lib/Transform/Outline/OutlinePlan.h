// Where a large function is cut, and which slot holds each value that crosses a cut.
#pragma once

#include "IR/ControlFlow.h"

namespace rpn {

struct OutlinePlan {
  static constexpr std::uint32_t noSlot = UINT32_MAX;

  /// Slots are numbered from `firstSlot`.
  OutlinePlan(const Function &function, std::size_t pieceSize, std::uint32_t firstSlot);

  /// Whether each user can make the node again, so that it needs no slot.
  static bool isRepeatable(const Node &node) {
    return node.isLiteral() || node.type == Type::String || node.op == Op::Param;
  }

  /// Where each piece starts, and last the end of the function.
  std::vector<NodeId> cuts;
  /// The nodes at which a jump from another piece lands.
  IndexVector<NodeId, bool> isEntry;
  /// Within a segment, one node can use another directly. A new segment starts with each piece and
  /// at each loop that a later piece closes.
  IndexVector<NodeId, std::uint32_t> segments;
  IndexVector<NodeId, std::uint32_t> slots;
  std::uint32_t slotCount;
  /// The pieces simply run one after the other.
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
