#include "IR/Evaluate.h"

#include "rpn/detail/Rules.h"

#include <functional>

namespace rpn {

template <Type Precision>
static Cell computeIn(Op operation, std::span<const Cell> operands) {
  const Node numbered{operation, Type::Void, {NodeId{0}, NodeId{1}, NodeId{2}}};
  Cell result{};
  switch (operation) {
#define RPN_OP(Id, ...)                                                                            \
  case Op::Id: evaluate<Op::Id, Precision>(numbered, operands.data(), result); return result;
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
#define RPN_NODE(Id, ...) case Op::Id:
#include "IR/ExpandedCases.inc"
#include "IR/Nodes.def"
    break;
  }
  unreachable("not a row of Ops.def");
}

Cell computeOperation(Op operation, Type precision, std::span<const Cell> operands) {
  return precision == Type::Float32 ? computeIn<Type::Float32>(operation, operands)
                                    : computeIn<Type::Float>(operation, operands);
}

static std::optional<Cell> compute(Op operation, Type precision, std::span<const Cell> operands,
                                   bool wraps) {
  auto fails = [&](const OpCheck &check) {
    return check.op == operation && check.applies(wraps) &&
           computeOperation(check.predicate, precision, operands).i != 0;
  };
  if (hasCheck(operation, wraps) && std::ranges::any_of(checkTable, fails))
    return std::nullopt;
  return computeOperation(operation, precision, operands);
}

static Cell cast(Cell cell, Type from, Type to) {
  // Converting through a double would round twice.
  if (from == Type::Int && to == Type::Float32)
    return {.s = static_cast<float>(cell.i)};
  return toCell(toValue(cell, from), to);
}

static Cell power(Cell base, int exponent, Type type) {
  if (type == Type::Float)
    return {.f = detail::multipliedPower(base.f, exponent)};
  return {.s = detail::multipliedPower(base.s, exponent, 1.0F, std::multiplies(), std::divides())};
}

std::optional<Cell> fold(const Function &function, Node node, std::span<const Cell> operands,
                         bool wraps) {
  auto operandType = [&] { return function.nodes[node.operand(0)].type; };
  if (node.info().computes())
    return compute(node.op, function.precisionOf(node), operands, wraps);
  if (node.isLiteral())
    return node.cell();
  if (node.isAlias())
    return operands[0];
  if (node.op == Op::Cast)
    return cast(operands[0], operandType(), node.type);
  if (node.op == Op::Truth)
    return Cell{.i = toValue(operands[0], operandType()).asFloat() != 0 ? 1 : 0};
  if (node.op == Op::Powi)
    return power(operands[0], node.integer(), node.type);
  return std::nullopt;
}

} // namespace rpn
