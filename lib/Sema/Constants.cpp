#include "Sema/Constants.h"

#include <map>

namespace rpn {

std::optional<NodeId> Constants::repeat(const Function &main, NodeId node, bool wraps,
                                        const std::function<NodeBuilder()> &build) {
  for (NodeId id = values.nextId(); id <= node; ++id)
    values.add(id < skippedUntil ? std::nullopt : visit(main, id, wraps));
  if (!values[node])
    return std::nullopt;
  auto known = [&](NodeId id) { return values[id].value_or(Constant()); };
  std::map<NodeId, NodeId> copies;
  for (std::vector needed{node}; !needed.empty();) {
    const NodeId formula = known(needed.back()).formula;
    needed.pop_back();
    if (formula != NodeId::None && copies.emplace(formula, NodeId::None).second)
      for (const NodeId operand : main.operands(main.nodes[formula]))
        needed.push_back(operand);
  }
  auto use = [&](NodeId id) {
    return known(id).formula != NodeId::None
               ? copies[known(id).formula]
               : build().add(Node::literal(known(id).value, main.nodes[id].type));
  };
  for (auto &[formula, copy] : copies) {
    Node repeated = main.nodes[formula];
    for (NodeId &operand : std::span(repeated.fields).first(repeated.info().arity))
      operand = use(operand);
    copy = build().add(repeated);
  }
  return use(node);
}

void Constants::visitJump(const Function &main, NodeId id) {
  const Node &node = main.nodes[id];
  const auto condition = node.op == Op::Jmp ? Constant() : values[node.condition()];
  const bool testsFloat = node.op != Op::Jmp && main.nodes[node.condition()].type == Type::Float;
  if (id < uncertainUntil || !condition || condition->formula != NodeId::None)
    uncertainUntil = std::max(uncertainUntil, node.target());
  else if (testsFloat ? condition->value.f == 0 : condition->value.i == 0)
    skippedUntil = node.target();
}

std::optional<Constants::Constant> Constants::visit(const Function &main, NodeId id, bool wraps) {
  const Node &node = main.nodes[id];
  if (node.isJump())
    visitJump(main, id);
  // Stores are tracked only for the nameless variables that join the arms of a conditional.
  if (node.op == Op::Store && main.nodes[node.variable()].name() == NameId::None)
    values[node.variable()] = id >= uncertainUntil ? values[node.stored()] : std::nullopt;
  if (node.op == Op::Load || node.isAlias())
    return values[node.operand(0)];
  if (node.info().behavior != Behavior::Pure || node.op == Op::Param)
    return std::nullopt;
  bool isFormula = isComplex(node.type) || node.info().isExpanded();
  std::array<Cell, 3> operands{};
  for (std::size_t i = 0; i < node.info().arity; ++i) {
    const std::optional<Constant> operand = values[node.operand(i)];
    if (!operand)
      return std::nullopt;
    operands[i] = operand->value;
    isFormula |= operand->formula != NodeId::None;
  }
  if (isFormula)
    return Constant{{}, id};
  const std::optional<Cell> value = fold(main, node, operands, wraps);
  return value ? std::optional(Constant{*value}) : std::nullopt;
}

} // namespace rpn
