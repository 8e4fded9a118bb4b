// The interpreter's loop, as threaded code. Each opcode's handler ends in its own indirect jump to
// the next handler, which a CPU predicts far better than the one shared jump of a switch.
#include "Interp/Frame.h"

#include "rpn/detail/Rules.h"

#include <cstring>

namespace rpn {

[[noreturn, gnu::cold, gnu::noinline]] static void raise(const Execution &execution,
                                                         const Frame &frame, const Node *check) {
  const auto operands = frame.function->operands(*check);
  auto detail = [&](std::size_t i) {
    return i < operands.size() ? frame.values[raw(operands[i])].i : 0;
  };
  execution.raise(
      {check->fault(), frame.function->ranges[NodeId(check - frame.function->nodes.data())]},
      detail(1), detail(2));
}

/// If the node works on float32 or on an array of float32, runs it and gives true. The ordinary
/// handlers assume that a number has the size of a cell.
[[gnu::noinline]] static bool runIfSingle(const Frame &frame, const Node &node, Cell &result) {
  const Function &function = *frame.function;
  const std::size_t arity = node.info().arity == variadic ? 0 : node.info().arity;
  const Type first = arity == 0 ? Type::Void : function.nodes[node.operand(0)].type;
  if (node.type != Type::Float32 && infoOf(first).element != Type::Float32)
    return false;
  std::array<Cell, 3> operands{};
  for (std::size_t i = 0; i < arity; ++i)
    operands[i] = frame.values[raw(node.operand(i))];
  auto element = [&]() -> float & {
    return static_cast<float *>(spanOf(operands[0])->elements)[operands[1].i];
  };
  if (node.op == Op::Length)
    result.i = lengthOf(operands[0], sizeof(float));
  else if (node.op == Op::Element)
    result.s = element();
  else if (node.op == Op::SetElement)
    element() = operands[2].s;
  else if (const auto value = fold(function, node, operands, true))
    result = *value;
  else
    return false;
  return true;
}

[[gnu::noinline]] static void print(Execution &execution, const Frame &frame, const Node &node) {
  const std::vector<Item> items = itemsOf(*frame.function, node);
  if (items.empty())
    execution.print("", '\n');
  for (const Item &item : items) {
    const Node &first = frame.function->nodes[item.nodes[0]];
    execution.print(item.type == Type::String
                        ? std::string(execution.host.module.names[first.name()])
                        : frame.valueOf(item).toString(),
                    &item == &items.back() ? '\n' : ' ');
  }
}

[[gnu::noinline]] static void *newArray(Execution &execution, const Frame &frame,
                                        const Node &node) {
  const std::size_t size = infoOf(elementOf(node.type)).bytes;
  const auto parts = frame.function->operands(node).subspan(1);
  std::array<char, 2 * sizeof(Cell)> fill{};
  for (std::size_t i = 0; i < parts.size(); ++i)
    std::memcpy(&fill[i * size], &frame.values[raw(parts[i])], size);
  return newSpan(&execution, frame.values[raw(node.operand(0))].i, parts.size() * size,
                 fill.data());
}

// NOLINTNEXTLINE(readability-function-size): the tables expand to a handler for each opcode.
const Node *runToCallOrReturn(Execution &execution, const Frame &frame, bool isInspected) {
  static const void *const handlers[] = {
#define RPN_NODE(Id, ...) &&Id,
#include "IR/Nodes.def"
#define RPN_OP(Id, ...) &&Id,
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
  };
  // With a trace or with float32, this table sends every node through Inspect first. So programs
  // that have neither pay nothing for them.
  static const void *const inspected[] = {
#define RPN_NODE(...) &&Inspect,
#include "IR/Nodes.def"
#define RPN_OP(...) &&Inspect,
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
  };
  const void *const *const table = isInspected ? inspected : handlers;
  const Node *const nodes = frame.function->nodes.data();
  const Cell *const arguments = frame.arguments;
  Cell *const values = frame.values;
  const Node *node = frame.node;
  Cell *result = values + (node - nodes);
  // The node whose value is still to be traced; on resuming, the call.
  const Node *untraced = node == nodes ? nullptr : node - 1;

  // The previous node's value, kept in a register. Most operations use it, and a store and reload
  // would take longer than the operation.
  double latest = node == nodes ? 0 : result[-1].f;
  auto operand = [&](std::size_t i) -> Cell & { return values[raw(node->operand(i))]; };
  auto operandIsFloat = [&] { return nodes[raw(node->operand(0))].type == Type::Float; };
  auto element = [&]() -> Cell & {
    return static_cast<Cell *>(spanOf(operand(0))->elements)[operand(1).i];
  };

  // clang-format off
// The empty asm differs at each use, which keeps the compiler from merging the jumps again. It also
// makes each dispatch load its own target, in one instruction.
#define DISPATCH { \
    const void *target = table[static_cast<std::size_t>(node->op)]; \
    asm volatile("" : "+r"(target) : "i"(__COUNTER__)); \
    goto *target; \
  }
#define NEXT latest = result->f; ++node; ++result; DISPATCH
// A predicate that does not hold skips the FailIf after it.
#define NEXT_AFTER_PREDICATE if (result->i == 0) [[likely]] { ++node; ++result; } NEXT
  DISPATCH;

  Inspect:
    if (execution.host.options.trace)
      untraced = trace(execution, frame, untraced, node);
    if (runIfSingle(frame, *node, *result)) {
      NEXT;
    }
    goto *handlers[static_cast<std::size_t>(node->op)];

#define RPN_OP(Id, ...)                                                                            \
  Id:                                                                                              \
    if constexpr (infoOf(Op::Id).signature == "ff:f" && infoOf(Op::Id).libraryFunction.empty()) {  \
      if (&operand(1) + 1 == result) {                                                             \
        result->f = evaluation::Meaning<Op::Id, Type::Float>::of(operand(0).f, latest, 0);                      \
        NEXT;                                                                                      \
      }                                                                                            \
      if (&operand(0) + 1 == result) {                                                             \
        result->f = evaluation::Meaning<Op::Id, Type::Float>::of(latest, operand(1).f, 0);                      \
        NEXT;                                                                                      \
      }                                                                                            \
    }                                                                                              \
    evaluate<Op::Id, Type::Float>(*node, values, *result);                                         \
    if constexpr (infoOf(Op::Id).isLowered()) {                                                    \
      NEXT_AFTER_PREDICATE;                                                                        \
    }                                                                                              \
    NEXT;
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"

  Int: Float:          result->i = node->bits(); NEXT;
  Param:               *result = arguments[node->index()]; NEXT;
  Bind: NameRef: Load: Borrow: *result = operand(0); NEXT;
  Truth:               result->i = operand(0).f != 0 ? 1 : 0; NEXT;
  Powi:                result->f = detail::multipliedPower(operand(0).f, node->integer()); NEXT;
  Var:                 result->i = 0; NEXT;
  Store:               operand(0) = operand(1); NEXT;
  Print:               print(execution, frame, *node); NEXT;
  NewArray: NewPairArray: result->pointer = newArray(execution, frame, *node); NEXT;
  Length:              result->i = lengthOf(operand(0), sizeof(Cell)); NEXT;
  Element:             *result = element(); NEXT;
  SetElement:          element() = operand(2); NEXT;
  ConstantArray:       result->pointer = spanOf(execution.host.module, *node); NEXT;
  Keep:                result->pointer = keepSpan(&execution, spanOf(operand(0))); NEXT;
  Release:             releaseSpan(&execution, spanOf(operand(0))); NEXT;
  HasNoMemory:         result->i = operand(0).pointer ? 0 : 1; NEXT_AFTER_PREDICATE;
  IsTooDeep:           result->i = frame.depthLeft == 0 ? 1 : 0; NEXT_AFTER_PREDICATE;
  String: Parts: BlockStart: BlockEnd: Result: ShowStack: NEXT;
  Cast:
    if (node->type == Type::Int || operandIsFloat())
      *result = operand(0);
    else
      result->f = static_cast<double>(operand(0).i);
    NEXT;
  Step:
    execution.fuel -= operand(0).i;
    if (execution.fuel < 0)
      execution.refuel({Diag::StepLimit, frame.function->ranges[NodeId(node - nodes)]});
    NEXT;
  FailIf:
    if (values[raw(frame.function->operands(*node)[0])].i != 0)
      raise(execution, frame, node);
    NEXT;
  BrFalse:
    if (operandIsFloat() ? operand(0).f != 0 : operand(0).i != 0) {
      NEXT;
    }
  Jmp:
    result = values + raw(node->target());
    node = nodes + raw(node->target());
    latest = node == nodes ? 0 : result[-1].f;
    DISPATCH;
  Call: Return:
    return node;
  Imaginary: UniformPow: RaiseIf: ArrayOf:
  RowSum: RowMean: RowMin: RowMax: RunningSum: Shift: RowNumber:
  StackFrame: HeapFrame: ParamFrame: ResultFrame: LoadSlot: StoreSlot: AssignSlot:
    __builtin_unreachable();
#undef NEXT_AFTER_PREDICATE
#undef NEXT
#undef DISPATCH
  // clang-format on
}

} // namespace rpn
