// Cuts are placed greedily, at least `pieceSize` nodes apart. A value that another segment uses is
// live from its definition to its last use, and a linear scan over the pieces gives it a slot.
#include "Transform/Outline/OutlinePlan.h"

namespace rpn {

OutlinePlan::OutlinePlan(const Function &function, std::size_t pieceSize, std::uint32_t firstSlot)
    : isEntry(function.nodes.size()), segments(function.nodes.size()),
      slots(function.nodes.size(), noSlot), slotCount(firstSlot) {
  const ControlFlow flow(function);
  findCuts(function, flow, pieceSize);
  returnsOnce =
      std::ranges::find(function.nodes, Op::Return, &Node::op) + 1 == function.nodes.end();
  isSequential = returnsOnce;
  assignSlots(function, findLastUses(function, flow));
}

/// A call stays with its results and with the check of its depth, and a check with its predicate.
static bool needsPredecessor(const Function &function, NodeId id) {
  const Op op = function.nodes[id].op;
  return op == Op::Result || op == Op::FailIf ||
         (op == Op::Call && id != NodeId{} && function.nodes[id - 1].op == Op::FailIf);
}

/// No cut goes through a loop of up to twice `pieceSize` nodes, since that loop may be the hot one.
void OutlinePlan::findCuts(const Function &function, const ControlFlow &flow,
                           std::size_t pieceSize) {
  IndexVector<NodeId, bool> isInSmallLoop(function.nodes.size());
  for (const ControlFlow::Loop &loop : flow.loops())
    if (raw(loop.latch) - raw(loop.header) < 2 * pieceSize && !isInSmallLoop[loop.latch])
      for (const NodeId id : IndexRange<NodeId>{loop.header + 1, loop.latch + 1})
        isInSmallLoop[id] = true;
  cuts = {NodeId{}};
  for (const NodeId id : function.nodes.ids())
    if (id >= cuts.back() + pieceSize && !isInSmallLoop[id] && !needsPredecessor(function, id))
      cuts.push_back(id);
  cuts.push_back(function.nodes.nextId());
}

std::size_t OutlinePlan::pieceOf(NodeId id) const {
  return std::ranges::upper_bound(cuts, id) - cuts.begin() - 1;
}

/// Gives the end of the live range of each node that another segment uses, and None for the others.
/// Also fills in `segments`, `isEntry` and `isSequential`.
IndexVector<NodeId, NodeId> OutlinePlan::findLastUses(const Function &function,
                                                      const ControlFlow &flow) {
  auto spansPieces = [&](const ControlFlow::Loop *loop) {
    return loop && pieceOf(loop->header) != pieceOf(loop->latch);
  };
  IndexVector<NodeId, NodeId> lastUses(function.nodes.size(), NodeId::None);
  auto nextCut = cuts.begin();
  std::uint32_t segment = 0;
  for (const NodeId id : function.nodes.ids()) {
    if (const Node &node = function.nodes[id];
        node.isJump() && pieceOf(node.target()) != pieceOf(id)) {
      isEntry[node.target()] = true;
      isSequential = false;
    }
    if (spansPieces(flow.outermostLoopStartingAt(id)))
      ++segment;
    if (*nextCut == id) {
      ++nextCut;
      ++segment;
    }
    segments[id] = segment;
    if (returnsOnce && function.nodes[id].op == Op::Return)
      continue;
    for (const NodeId used : function.operands(function.nodes[id])) {
      if (segments[used] == segment || isRepeatable(function.nodes[used]))
        continue;
      // A loop that starts after the definition needs the value again in its next round.
      const ControlFlow::Loop *loop = flow.outermostLoopBetween(used, id);
      const NodeId until = spansPieces(loop) ? loop->latch : id;
      lastUses[used] = lastUses[used] == NodeId::None ? until : std::max(lastUses[used], until);
    }
  }
  return lastUses;
}

/// A slot is reused after the last piece that needs its value, but only for a value of the same
/// width. In a kernel, a lane that is elsewhere in the function may still need its share of the
/// slot, and float32 lanes are packed more tightly than those of other types.
void OutlinePlan::assignSlots(const Function &function,
                              const IndexVector<NodeId, NodeId> &lastUses) {
  std::vector<std::vector<NodeId>> endingIn(cuts.size());
  std::vector<std::uint32_t> freeNarrow;
  std::vector<std::uint32_t> freeWide;
  auto freeSlotsFor = [&](NodeId id) -> std::vector<std::uint32_t> & {
    return function.nodes[id].type == Type::Float32 ? freeNarrow : freeWide;
  };
  auto sizeOf = [&](NodeId id) { return isArray(function.nodes[id].type) ? 2U : 1U; };
  for (std::size_t piece = 0; piece + 1 < cuts.size(); ++piece) {
    for (const NodeId id : IndexRange<NodeId>{cuts[piece], cuts[piece + 1]}) {
      if (lastUses[id] == NodeId::None)
        continue;
      std::vector<std::uint32_t> &free = freeSlotsFor(id);
      if (sizeOf(id) == 1 && !free.empty()) {
        slots[id] = free.back();
        free.pop_back();
      } else {
        slots[id] = std::exchange(slotCount, slotCount + sizeOf(id));
      }
      endingIn[pieceOf(lastUses[id])].push_back(id);
    }
    for (const NodeId id : std::exchange(endingIn[piece], {}))
      for (std::uint32_t i = 0; i < sizeOf(id); ++i)
        freeSlotsFor(id).push_back(slots[id] + i);
  }
}

} // namespace rpn
