#include "Sema/Constants.h"

namespace rpn {

std::optional<Cell> Constants::valueOf(const Function &main, NodeId node, bool wraps) {
  for (NodeId id = values.nextId(); id <= node; ++id)
    values.add(id < skippedUntil ? std::nullopt : visit(main, id, wraps));
  return values[node];
}

std::optional<Cell> Constants::visit(const Function &main, NodeId id, bool wraps) {
  const Node &node = main.nodes[id];
  const bool certainlyRuns = id >= uncertainUntil;
  if (node.isJump()) {
    const auto condition = node.op == Op::Jmp ? Cell{.i = 0} : values[node.operand(0)];
    const bool testsFloat = node.op != Op::Jmp && main.nodes[node.operand(0)].type == Type::Float;
    if (!certainlyRuns || !condition)
      uncertainUntil = std::max(uncertainUntil, node.target());
    else if (testsFloat ? condition->f == 0 : condition->i == 0)
      skippedUntil = node.target();
    return std::nullopt;
  }
  // Only the nameless variables that join the arms of a conditional count.
  if (node.op == Op::Store && main.nodes[node.operand(0)].name() == NameId::None)
    values[node.operand(0)] = certainlyRuns ? values[node.operand(1)] : std::nullopt;
  if (node.op == Op::Load)
    return values[node.operand(0)];
  if (node.info().behavior != Behavior::Pure)
    return std::nullopt;
  std::array<Cell, 3> operands{};
  for (std::size_t i = 0; i < node.info().arity; ++i) {
    const std::optional<Cell> operand = values[node.operand(i)];
    if (!operand)
      return std::nullopt;
    operands[i] = *operand;
  }
  return fold(main, node, operands, wraps);
}

} // namespace rpn
