#include "IR/ControlFlow.h"

namespace rpn {

ControlFlow::ControlFlow(const Function &function, Blocks blocks)
    : nodes(function.nodes), end(nodes.nextId()) {
  const bool isStraightLine =
      blocks == Blocks::Ignored
          ? std::ranges::none_of(nodes, [](const Node &node) { return node.isJump(); })
          : std::ranges::none_of(nodes, isJumpOrBlock);
  if (!isStraightLine && findJumpTargets() && findLoops(blocks))
    endScopesAtJumpTargets();
}

bool ControlFlow::fail(Diag diag, NodeId at) {
  firstDefect = {diag, at};
  return false;
}

bool ControlFlow::findJumpTargets() {
  facts.resize(raw(end));
  for (const NodeId id : nodes.ids()) {
    const Node &node = nodes[id];
    if (!node.isJump())
      continue;
    if (node.target() >= end || nodes[node.target()].op == Op::Result)
      return fail(Diag::IRBadTarget, id);
    if (node.op == Op::BrFalse && node.target() <= id)
      return fail(Diag::IRBackwardBranch, id);
    NodeId &first = facts[node.target()].firstJumpHere;
    first = std::min(first, id);
  }
  return true;
}

/// Finds the loops, and ends each scope with its loop or source block. Walks backward, because a
/// loop is recognised by its latch.
bool ControlFlow::findLoops(Blocks blocks) {
  std::vector<NodeId> blockEnds;
  LoopId loop = LoopId::None;
  // Outside all loops, these are the bounds of the function.
  NodeId loopStart{};
  NodeId loopEnd = end;
  auto moveTo = [&](LoopId next) {
    loop = next;
    loopStart = find(loop) ? allLoops[loop].header : NodeId{};
    loopEnd = find(loop) ? allLoops[loop].latch + 1 : end;
  };
  auto isBlockInnermost = [&] { return !blockEnds.empty() && blockEnds.back() < loopEnd; };
  for (NodeId id = end; id != NodeId{};) {
    id = id - 1;
    const Node &node = nodes[id];
    NodeFacts &own = facts[id];
    if (closesLoop(node, id)) {
      if (node.target() < loopStart)
        return fail(Diag::IRBadNesting, id);
      moveTo(addLoop(node.target(), id, loop));
    } else if (node.op == Op::BlockEnd && blocks == Blocks::EndArrays) {
      blockEnds.push_back(id);
    } else if (node.op == Op::BlockStart && blocks == Blocks::EndArrays) {
      if (!isBlockInnermost())
        return fail(Diag::IRBadNesting, id);
      blockEnds.pop_back();
    }
    own.innermostLoop = loop;
    own.scopeEnd = isBlockInnermost() && isArray(node.type) ? blockEnds.back() + 1 : loopEnd;
    for (; loopStart == id && find(loop); moveTo(allLoops[loop].parent))
      if (isBlockInnermost())
        return fail(Diag::IRBadNesting, id);
    own.earlierHeader = loopStart;
    if (node.isJump() && node.target() > id && facts[node.target()].earlierHeader > id)
      return fail(Diag::IRJumpIntoLoop, id);
  }
  return blockEnds.empty() || fail(Diag::IRBadNesting, blockEnds.back());
}

ControlFlow::LoopId ControlFlow::addLoop(NodeId header, NodeId latch, LoopId parent) {
  const std::uint32_t depth = find(parent) ? allLoops[parent].depth + 1 : 0;
  if (depth == loopsByDepth.size())
    loopsByDepth.emplace_back();
  return loopsByDepth[depth].emplace_back(allLoops.add({header, latch, parent, depth}));
}

/// Ends each scope where a jump that passes over the node lands. Walks backward with a stack of
/// later jump targets, the nearest on top. If no jump from before this node reaches a target, the
/// same holds for every earlier node, so the target is popped for good.
void ControlFlow::endScopesAtJumpTargets() {
  std::vector<NodeId> targets;
  for (NodeId id = end; id != NodeId{};) {
    id = id - 1;
    while (!targets.empty() && facts[targets.back()].firstJumpHere >= id)
      targets.pop_back();
    if (!targets.empty())
      facts[id].scopeEnd = std::min(facts[id].scopeEnd, targets.back());
    if (facts[id].firstJumpHere < id)
      targets.push_back(id);
  }
}

std::optional<ControlFlow::Conditional> ControlFlow::conditionalAt(NodeId branch) const {
  const NodeId skip = nodes[branch].target() - 1;
  if (nodes[skip].op != Op::Jmp || nodes[skip].target() <= skip + 1)
    return std::nullopt;
  const NodeId join = nodes[skip].target();
  // No jump from before the branch may land in an arm.
  if (!isInScope(branch, join))
    return std::nullopt;
  const Node &thenStore = nodes[skip - 1];
  const Node &elseStore = nodes[join - 1];
  if (thenStore.op != Op::Store || elseStore.op != Op::Store || nodes[join].op != Op::Load)
    return std::nullopt;
  const NodeId variable = nodes[join].operand(0);
  if (thenStore.operand(0) != variable || elseStore.operand(0) != variable || variable >= branch ||
      nodes[variable].op != Op::Var || nodes[variable].name() != NameId::None)
    return std::nullopt;
  return Conditional{.branch = branch,
                     .thenStore = skip - 1,
                     .skip = skip,
                     .elseStore = join - 1,
                     .join = join,
                     .condition = nodes[branch].operand(0),
                     .thenValue = thenStore.operand(1),
                     .elseValue = elseStore.operand(1)};
}

/// Follows the jumps backward from `id` to what would be the branch.
std::optional<ControlFlow::Conditional> ControlFlow::conditionalOf(NodeId id) const {
  auto is = [&](NodeId at, Op op) { return at < end && nodes[at].op == op; };
  auto firstJumpTo = [&](NodeId at) {
    return at < end && isJumpTarget(at) ? facts[at].firstJumpHere : NodeId::None;
  };
  NodeId at = is(id, Op::Store) ? id + 1 : id;
  if (is(at, Op::Load))
    at = firstJumpTo(at);
  if (is(at, Op::Jmp))
    at = firstJumpTo(at + 1);
  const auto found = is(at, Op::BrFalse) ? conditionalAt(at) : std::nullopt;
  const bool isPart = found && (id == found->branch || id == found->thenStore ||
                                id == found->skip || id == found->elseStore || id == found->join);
  return isPart ? found : std::nullopt;
}

const ControlFlow::Loop *ControlFlow::innermostLoop(NodeId id) const {
  return facts.empty() ? nullptr : find(facts[id].innermostLoop);
}

const ControlFlow::Loop *ControlFlow::outermostLoopStartingAt(NodeId id) const {
  const Loop *outermost = nullptr;
  for (const Loop *loop = innermostLoop(id); loop && loop->header == id; loop = find(loop->parent))
    outermost = loop;
  return outermost;
}

/// Every loop around the definition also holds the use, so the loop sought is one level deeper than
/// the definition's innermost loop.
const ControlFlow::Loop *ControlFlow::outermostLoopBetween(NodeId definition, NodeId use) const {
  assert(isInScope(definition, use));
  const Loop *shared = innermostLoop(definition);
  if (innermostLoop(use) == shared)
    return nullptr;
  const std::vector<LoopId> &candidates = loopsByDepth[shared ? shared->depth + 1 : 0];
  return find(*std::ranges::partition_point(
      candidates, [&](LoopId each) { return allLoops[each].header > use; }));
}

} // namespace rpn
