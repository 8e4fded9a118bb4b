#include "IR/Evaluate.h"

#include "rpn/detail/Rules.h"

namespace rpn {

static Cell compute(Op row, std::span<const Cell> operands) {
  const Node numbered{row, Type::Void, {NodeId{0}, NodeId{1}, NodeId{2}}};
  Cell result{};
  switch (row) {
#define RPN_OP(Id, ...)                                                                            \
  case Op::Id: evaluate<Op::Id>(numbered, operands.data(), result); return result;
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
#define RPN_NODE(Id, ...) case Op::Id:
#include "IR/Nodes.def"
    break;
  }
  unreachable("not a row of Ops.def");
}

static bool failsCheck(Op row, std::span<const Cell> operands, bool wraps) {
  return hasCheck(row, wraps) && std::ranges::any_of(checkTable, [&](const OpCheck &check) {
           return check.op == row && check.applies(wraps) &&
                  compute(check.predicate, operands).i != 0;
         });
}

std::optional<Cell> fold(const Function &function, Node node, std::span<const Cell> operands,
                         bool wraps) {
  if (node.info().computes())
    return failsCheck(node.op, operands, wraps) ? std::nullopt
                                                : std::optional(compute(node.op, operands));
  if (node.isLiteral())
    return Cell{.i = node.bits()};
  if (node.isAlias() || (node.op == Op::Cast && node.type == function.nodes[node.operand(0)].type))
    return operands[0];
  if (node.op == Op::Cast)
    return Cell{.f = static_cast<double>(operands[0].i)};
  if (node.op == Op::Truth)
    return Cell{.i = operands[0].f != 0 ? 1 : 0};
  if (node.op == Op::Powi)
    return Cell{.f = detail::multipliedPower(operands[0].f, node.integer())};
  return std::nullopt;
}

} // namespace rpn
