#include "Transform/Rows/Slicer.h"

#include "IR/ArrayWrites.h"

namespace rpn {

Slicer::Slicer(const Module &module) : main(module.main()), isSeen(main.nodes.size()) {
  const ArrayWrites writes(module);
  std::vector<NodeId> jumps;
  for (const NodeId id : main.nodes.ids()) {
    const Node &node = main.nodes[id];
    while (!jumps.empty() && main.nodes[jumps.back()].target() <= id)
      jumps.pop_back();
    latestJumpOver.add(jumps.empty() ? NodeId::None : jumps.back());
    if (node.isJump())
      jumps.push_back(id);
    if (node.op == Op::Store)
      writers[node.variable()].push_back(id);
    writes.forEachWritten(main, node, [&](NodeId array) { writers[array].push_back(id); });
  }
}

/// Fills in `reachesGoal`. A latch counts as falling through, since a loop exits just after it.
void Slicer::findWay(NodeId goal) {
  reachesGoal.assign(goal == NodeId::None ? 0 : main.nodes.size(), false);
  if (goal == NodeId::None)
    return;
  reachesGoal[goal] = true;
  for (NodeId id = goal; id != NodeId{};) {
    id = id - 1;
    const Node &node = main.nodes[id];
    const bool jumpsForward = node.isJump() && !closesLoop(node, id);
    reachesGoal[id] = (jumpsForward && reachesGoal[node.target()]) ||
                      ((!jumpsForward || node.op == Op::BrFalse) && reachesGoal[id + 1]);
  }
}

/// Whether the node matters on a path to the goal. Outside loops, a branch does not if only one of
/// its successors reaches the goal: the slice assumes that it goes that way.
bool Slicer::isOnTheWay(NodeId id) const {
  const Node &node = main.nodes[id];
  if (reachesGoal.empty())
    return true;
  if (node.op == Op::BrFalse && !flow.innermostLoop(id))
    return reachesGoal[id + 1] && reachesGoal[node.target()];
  return reachesGoal[id];
}

void Slicer::keep(NodeId id) {
  if (id == NodeId::None || isSeen[id])
    return;
  isSeen[id] = true;
  seen.push_back(id);
}

void Slicer::keepWriters(NodeId place, NodeId reader) {
  const std::vector<NodeId> &all = writers[place];
  const ControlFlow::Loop *loop = flow.outermostLoopBetween(place, reader);
  const NodeId end = loop ? loop->latch : reader;
  for (std::size_t &next = keptWriters[place]; next < all.size() && all[next] < end; ++next)
    keep(all[next]);
}

void Slicer::keepNeedsOf(NodeId id) {
  const Node &node = main.nodes[id];
  if (const ControlFlow::Loop *loop = flow.innermostLoop(id)) {
    const bool isInner = id == loop->latch && loop->parent != ControlFlow::LoopId::None;
    keep(isInner ? flow.loops()[raw(loop->parent)].latch : loop->latch);
  }
  for (NodeId next = id + 1; node.op == Op::Call && main.nodes[next].op == Op::Result; ++next)
    keep(next);
  if (node.spansRows())
    return;
  for (const NodeId operand : main.operands(node)) {
    keep(operand);
    const bool readsElements = node.op == Op::Element || node.op == Op::Call;
    if (node.op == Op::Load || (readsElements && isArray(main.nodes[operand].type)))
      keepWriters(rootOf(main, operand), id);
  }
}

std::vector<NodeId> Slicer::slice(std::span<const NodeId> roots, NodeId goal) {
  findWay(goal);
  std::ranges::for_each(roots, [&](NodeId root) { keep(root); });
  std::vector<NodeId> kept;
  // `seen` is a worklist, and grows during the loop.
  for (std::size_t i = 0; i < seen.size(); ++i) { // NOLINT(modernize-loop-convert)
    const NodeId id = seen[i];
    const bool isJump = main.nodes[id].isJump();
    const bool mayBeLeftOut = isJump || main.nodes[id].op == Op::Store ||
                              main.nodes[id].op == Op::SetElement || main.nodes[id].op == Op::Call;
    const bool isKept = !mayBeLeftOut || isOnTheWay(id);
    if (isKept || isJump)
      keep(latestJumpOver[id]);
    if (!isKept)
      continue;
    kept.push_back(id);
    keepNeedsOf(id);
  }
  for (const NodeId id : std::exchange(seen, {}))
    isSeen[id] = false;
  keptWriters = {};
  std::ranges::sort(kept);
  return kept;
}

} // namespace rpn
