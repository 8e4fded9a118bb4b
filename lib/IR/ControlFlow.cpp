#include "IR/ControlFlow.h"

namespace rpn {

ControlFlow::ControlFlow(const Function &function, Blocks blocks) : end(function.nodes.nextId()) {
  auto givesStructure = [&](const Node &node) {
    return node.isJump() ||
           (blocks == Blocks::EndArrays && (node.op == Op::BlockStart || node.op == Op::BlockEnd));
  };
  if (std::ranges::none_of(function.nodes, givesStructure) || !findJumpTargets(function) ||
      !findLoopsAndScopes(function, blocks))
    return;
  endScopesAtJumpTargets();
  findConditionals(function);
}

bool ControlFlow::fail(Diag diag, NodeId at) {
  firstDefect = {diag, at};
  return false;
}

bool ControlFlow::findJumpTargets(const Function &function) {
  firstJumpTo.resize(raw(end), NodeId::None);
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    if (!node.isJump())
      continue;
    if (node.target() >= end || function.nodes[node.target()].op == Op::Result)
      return fail(Diag::IRBadTarget, id);
    if (node.op == Op::BrFalse && node.target() <= id)
      return fail(Diag::IRBackwardBranch, id);
    firstJumpTo[node.target()] = std::min(firstJumpTo[node.target()], id);
    if (closesLoop(node, id))
      innermostLoops.resize(raw(end), LoopId::None);
  }
  return true;
}

/// Goes backward, because a loop is known only by its latch.
bool ControlFlow::findLoopsAndScopes(const Function &function, Blocks blocks) {
  const auto &nodes = function.nodes;
  scopeEnds.resize(raw(end));
  // For each node, the header of the innermost loop that holds it and starts before it.
  IndexVector<NodeId, NodeId> earlierHeader(innermostLoops.size());
  std::vector<NodeId> blockEnds;
  LoopId loop = LoopId::None;
  auto isBlockInnermost = [&] {
    return !blockEnds.empty() && (!find(loop) || blockEnds.back() < allLoops[loop].latch);
  };
  for (NodeId id = end; id != NodeId{};) {
    id = id - 1;
    const Node &node = nodes[id];
    if (closesLoop(node, id)) {
      const Loop *parent = find(loop);
      if (parent && node.target() < parent->header)
        return fail(Diag::IRBadNesting, id);
      const std::uint32_t depth = parent ? parent->depth + 1 : 0;
      loop = allLoops.add({node.target(), id, loop, depth});
      if (depth == loopsByDepth.size())
        loopsByDepth.emplace_back();
      loopsByDepth[depth].push_back(loop);
    } else if (blocks == Blocks::EndArrays && node.op == Op::BlockEnd) {
      blockEnds.push_back(id);
    } else if (blocks == Blocks::EndArrays && node.op == Op::BlockStart) {
      if (!isBlockInnermost())
        return fail(Diag::IRBadNesting, id);
      blockEnds.pop_back();
    }

    scopeEnds[id] = find(loop) ? allLoops[loop].latch + 1 : end;
    if (isArray(node.type) && isBlockInnermost())
      scopeEnds[id] = blockEnds.back() + 1;
    if (innermostLoops.empty())
      continue;

    innermostLoops[id] = loop;
    for (; find(loop) && allLoops[loop].header == id; loop = allLoops[loop].parent)
      if (isBlockInnermost())
        return fail(Diag::IRBadNesting, id);
    earlierHeader[id] = find(loop) ? allLoops[loop].header : NodeId{};
    if (node.isJump() && node.target() > id && earlierHeader[node.target()] > id)
      return fail(Diag::IRJumpIntoLoop, id);
  }
  return blockEnds.empty() || fail(Diag::IRBadNesting, blockEnds.back());
}

/// Goes backward with a stack of later targets, the nearest on top. One that no jump from before
/// this node reaches is reached from before no earlier node either, and can go for good.
void ControlFlow::endScopesAtJumpTargets() {
  std::vector<NodeId> targets;
  for (NodeId id = end; id != NodeId{};) {
    id = id - 1;
    while (!targets.empty() && firstJumpTo[targets.back()] >= id)
      targets.pop_back();
    if (!targets.empty())
      scopeEnds[id] = std::min(scopeEnds[id], targets.back());
    if (firstJumpTo[id] < id)
      targets.push_back(id);
  }
}

static std::optional<ControlFlow::Conditional> matchConditional(const Function &function,
                                                                NodeId branch) {
  const auto &nodes = function.nodes;
  const NodeId skip = nodes[branch].target() - 1;
  if (nodes[skip].op != Op::Jmp || nodes[skip].target() <= skip + 1)
    return std::nullopt;
  const NodeId join = nodes[skip].target();
  const Node &thenStore = nodes[skip - 1];
  const Node &elseStore = nodes[join - 1];
  if (thenStore.op != Op::Store || elseStore.op != Op::Store || nodes[join].op != Op::Load)
    return std::nullopt;
  const NodeId variable = nodes[join].operand(0);
  if (thenStore.operand(0) != variable || elseStore.operand(0) != variable || variable >= branch ||
      nodes[variable].op != Op::Var || nodes[variable].name() != NameId::None)
    return std::nullopt;
  return ControlFlow::Conditional{.branch = branch,
                                  .thenStore = skip - 1,
                                  .skip = skip,
                                  .elseStore = join - 1,
                                  .join = join,
                                  .condition = nodes[branch].operand(0),
                                  .thenValue = thenStore.operand(1),
                                  .elseValue = elseStore.operand(1)};
}

void ControlFlow::findConditionals(const Function &function) {
  for (const NodeId id : function.nodes.ids()) {
    if (function.nodes[id].op != Op::BrFalse)
      continue;
    const auto found = matchConditional(function, id);
    // The branch must dominate the join: no jump from before it may land in an arm.
    if (!found || !isInScope(id, found->join))
      continue;
    conditionalIds.resize(raw(end), ConditionalId::None);
    const ConditionalId added = conditionals.add(*found);
    for (const NodeId part : {id, found->thenStore, found->skip, found->elseStore, found->join})
      conditionalIds[part] = added;
  }
}

const ControlFlow::Loop *ControlFlow::innermostLoop(NodeId id) const {
  return innermostLoops.empty() ? nullptr : find(innermostLoops[id]);
}

const ControlFlow::Loop *ControlFlow::outermostLoopStartingAt(NodeId id) const {
  const Loop *outermost = nullptr;
  for (const Loop *loop = innermostLoop(id); loop && loop->header == id; loop = find(loop->parent))
    outermost = loop;
  return outermost;
}

/// Every loop around the definition holds the use too, so the one sought is one level deeper.
const ControlFlow::Loop *ControlFlow::outermostLoopBetween(NodeId definition, NodeId use) const {
  assert(isInScope(definition, use));
  const Loop *shared = innermostLoop(definition);
  if (innermostLoop(use) == shared)
    return nullptr;
  const std::vector<LoopId> &candidates = loopsByDepth[shared ? shared->depth + 1 : 0];
  return find(*std::ranges::partition_point(
      candidates, [&](LoopId each) { return allLoops[each].header > use; }));
}

const ControlFlow::Conditional *ControlFlow::conditionalOf(NodeId id) const {
  if (conditionalIds.empty() || conditionalIds[id] == ConditionalId::None)
    return nullptr;
  return &conditionals[conditionalIds[id]];
}

} // namespace rpn
