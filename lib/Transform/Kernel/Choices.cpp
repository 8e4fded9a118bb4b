#include "Transform/Kernel/Choices.h"

namespace rpn {

std::map<NodeId, Choice> findChoices(const Function &function) {
  IndexVector<NodeId, std::uint32_t> loads(function.nodes.size());
  IndexVector<NodeId, std::uint32_t> jumpsTo(function.nodes.size());
  for (const Node &node : function.nodes)
    if (node.op == Op::Load)
      ++loads[node.variable()];
    else if (node.isJump())
      ++jumpsTo[node.target()];
  const ControlFlow flow(function);
  std::map<NodeId, Choice> choices;
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    if (node.op != Op::Load || loads[node.variable()] != 1 || jumpsTo[id] != 1)
      continue;
    const std::optional<Choice> choice = flow.conditionalOf(id);
    if (choice && choice->join == id && jumpsTo[choice->skip] == 0 &&
        jumpsTo[choice->skip + 1] == 1)
      choices.emplace_hint(choices.end(), id, *choice);
  }
  return choices;
}

NodeId addSelect(Rewriter &rewriter, const Choice &choice) {
  const Type type = rewriter.from.nodes[choice.join].type;
  NodeId condition = rewriter.values[choice.condition];
  if (rewriter.typeOf(condition) != Type::Int)
    condition = rewriter.truth(condition);
  return rewriter.add(
      {type == Type::Int ? Op::SelectInt : Op::Select,
       type,
       {condition, rewriter.values[choice.thenValue], rewriter.values[choice.elseValue]}});
}

Function flattenChoices(const Function &function) {
  // Vector code skips a longer arm when no lane takes it.
  constexpr std::uint32_t longestArms = 48;
  std::map<NodeId, Choice> flat = findChoices(function);
  IndexVector<NodeId, bool> isDropped(function.nodes.size());
  // An inner choice comes before the one around it.
  for (auto next = flat.begin(); next != flat.end();) {
    const Choice &choice = next->second;
    const std::array own{choice.branch, choice.thenStore, choice.skip, choice.elseStore};
    bool isShort = raw(choice.join) - raw(choice.branch) <= longestArms;
    for (NodeId id = choice.branch; isShort && id != choice.join; ++id) {
      const Node &node = function.nodes[id];
      const bool isCheap = node.info().behavior == Behavior::Pure && !usesLibrary(node.op);
      isShort = isCheap || node.op == Op::Var || isDropped[id] || flat.contains(id) ||
                std::ranges::count(own, id) != 0;
    }
    for (const NodeId id : own)
      isDropped[id] = isShort;
    next = isShort ? std::next(next) : flat.erase(next);
  }

  Rewriter rewriter(function);
  for (const NodeId id : function.nodes.ids()) {
    rewriter.startAt(id);
    if (const auto choice = flat.find(id); choice != flat.end())
      rewriter.values[id] = addSelect(rewriter, choice->second);
    else if (!isDropped[id])
      rewriter.copy(id);
  }
  return rewriter.finish();
}

} // namespace rpn
