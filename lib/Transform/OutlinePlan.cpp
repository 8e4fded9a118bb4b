#include "Transform/OutlinePlan.h"

#include "IR/ControlFlow.h"

#include <map>

namespace rpn {

OutlinePlan::OutlinePlan(const Function &function, std::size_t pieceSize, std::uint32_t firstSlot)
    : isEntry(function.nodes.size()), segments(function.nodes.size()),
      slots(function.nodes.size(), noSlot), slotCount(firstSlot) {
  findCuts(function, pieceSize);
  returnsOnce =
      std::ranges::find(function.nodes, Op::Return, &Node::op) + 1 == function.nodes.end();
  isSequential = returnsOnce;
  assignSlots(function, findLastUses(function));
}

/// A call stays with its results and with the check of its depth, and a check with its predicate.
static bool needsPredecessor(const Function &function, NodeId id) {
  const Op op = function.nodes[id].op;
  return op == Op::Result || op == Op::FailIf ||
         (op == Op::Call && id != NodeId{} && function.nodes[id - 1].op == Op::FailIf);
}

/// No cut goes through a loop that fits into one piece: that loop may be the hot one.
void OutlinePlan::findCuts(const Function &function, std::size_t pieceSize) {
  IndexVector<NodeId, bool> mayCutBefore(function.nodes.size());
  NodeId smallLoopStart = NodeId::None;
  for (NodeId id = function.nodes.nextId(); id != NodeId{};) {
    id = id - 1;
    const Node &node = function.nodes[id];
    if (closesLoop(node, id) && raw(id) - raw(node.target()) < 2 * pieceSize)
      smallLoopStart = std::min(smallLoopStart, node.target());
    mayCutBefore[id] = id <= smallLoopStart && !needsPredecessor(function, id);
  }
  cuts = {NodeId{}};
  for (const NodeId id : function.nodes.ids())
    if (mayCutBefore[id] && id >= cuts.back() + pieceSize)
      cuts.push_back(id);
  cuts.push_back(function.nodes.nextId());
}

std::size_t OutlinePlan::pieceOf(NodeId id) const {
  return std::ranges::upper_bound(cuts, id) - cuts.begin() - 1;
}

/// For each node that another segment uses, the last place at which it must still be there.
IndexVector<NodeId, NodeId> OutlinePlan::findLastUses(const Function &function) {
  // The ends of the loops that span pieces, by their first node.
  std::map<NodeId, NodeId> spanningLoops;
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    if (!node.isJump() || pieceOf(node.target()) == pieceOf(id))
      continue;
    isEntry[node.target()] = true;
    isSequential = false;
    if (closesLoop(node, id))
      spanningLoops[node.target()] = id;
  }

  IndexVector<NodeId, NodeId> lastUses(function.nodes.size(), NodeId::None);
  std::vector<std::pair<NodeId, NodeId>> openLoops;
  auto nextLoop = spanningLoops.begin();
  auto nextCut = cuts.begin();
  std::uint32_t segment = 0;
  for (const NodeId id : function.nodes.ids()) {
    while (!openLoops.empty() && openLoops.back().second < id)
      openLoops.pop_back();
    if (nextLoop != spanningLoops.end() && nextLoop->first == id) {
      openLoops.emplace_back(*nextLoop++);
      ++segment;
    }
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
      // A loop that starts after the value will need it again in its next iteration.
      const auto loop = std::ranges::partition_point(
          openLoops, [&](const auto &each) { return each.first <= used; });
      const NodeId until = loop == openLoops.end() ? id : loop->second;
      lastUses[used] = lastUses[used] == NodeId::None ? until : std::max(lastUses[used], until);
    }
  }
  return lastUses;
}

/// A slot is free again after the piece that last needs it.
void OutlinePlan::assignSlots(const Function &function,
                              const IndexVector<NodeId, NodeId> &lastUses) {
  std::vector<std::vector<std::uint32_t>> freedAfter(cuts.size());
  std::vector<std::uint32_t> free;
  for (std::size_t piece = 0; piece + 1 < cuts.size(); ++piece) {
    for (const NodeId id : IndexRange<NodeId>{cuts[piece], cuts[piece + 1]}) {
      if (lastUses[id] == NodeId::None)
        continue;
      const std::uint32_t size = isArray(function.nodes[id].type) ? 2 : 1;
      if (size == 1 && !free.empty()) {
        slots[id] = free.back();
        free.pop_back();
      } else {
        slots[id] = std::exchange(slotCount, slotCount + size);
      }
      for (std::uint32_t i = 0; i < size; ++i)
        freedAfter[pieceOf(lastUses[id])].push_back(slots[id] + i);
    }
    free.insert(free.end(), freedAfter[piece].begin(), freedAfter[piece].end());
    freedAfter[piece] = {};
  }
}

} // namespace rpn
