#include "IR/Evaluate.h"

#include "rpn/detail/Rules.h"

namespace rpn {

std::optional<Cell> fold(const Function &function, Node node, std::span<const Cell> operands,
                         bool wraps) {
  const Node numbered{node.op, node.type, {NodeId{0}, NodeId{1}, NodeId{2}}};
  Cell result{};
  switch (node.op) {
  case Op::Int:
  case Op::Float: return Cell{.i = node.bits()};
  case Op::Bind:
  case Op::NameRef: return operands[0];
  case Op::Cast:
    if (node.type == function.nodes[node.operand(0)].type)
      return operands[0];
    return Cell{.f = static_cast<double>(operands[0].i)};
  case Op::Truth: return Cell{.i = operands[0].f != 0 ? 1 : 0};
  case Op::Powi: return Cell{.f = detail::multipliedPower(operands[0].f, node.integer())};
#define RPN_OP(Id, ...)                                                                            \
  case Op::Id:                                                                                     \
    return evaluate<Op::Id>(numbered, operands.data(), wraps, result) ? std::nullopt               \
                                                                      : std::optional(result);
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
  default: return std::nullopt;
  }
}

} // namespace rpn
