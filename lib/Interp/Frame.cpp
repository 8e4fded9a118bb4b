// The interpreter's loop. Each opcode's code ends in a jump of its own to the next node's, which a
// CPU predicts far better than the one shared jump of a switch.
#include "Interp/Frame.h"

#include "rpn/detail/Rules.h"

namespace rpn {

[[noreturn, gnu::cold, gnu::noinline]] static void raise(const Run &run, const Frame &frame,
                                                         const Node *check) {
  const auto operands = frame.function->operands(*check);
  auto detail = [&](std::size_t i) {
    return i < operands.size() ? frame.values[raw(operands[i])].i : 0;
  };
  run.raise({check->fault(), frame.function->ranges[NodeId(check - frame.function->nodes.data())]},
            detail(1), detail(2));
}

static std::int64_t lengthOf(Cell array) {
  return (static_cast<const rpn_block *>(array.pointer) - 1)->length;
}

[[gnu::noinline]] static void print(Run &run, const Frame &frame, const Node &node) {
  const auto items = frame.function->operands(node);
  if (items.empty())
    run.print("", '\n');
  for (const NodeId &item : items) {
    const Node &printed = frame.function->nodes[item];
    run.print(printed.op == Op::String ? std::string(run.host.module.names[printed.name()])
                                       : toValue(frame.values[raw(item)], printed.type).toString(),
              &item == &items.back() ? '\n' : ' ');
  }
}

// NOLINTNEXTLINE(readability-function-size): the tables expand to a handler for each opcode.
const Node *runToCallOrReturn(Run &run, const Frame &frame, bool isTraced) {
  static const void *const handlers[] = {
#define RPN_NODE(Id, ...) &&Id,
#include "IR/Nodes.def"
#define RPN_OP(Id, ...) &&Id,
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
  };
  // A trace sends every node through one more handler, and so costs nothing when it is off.
  static const void *const traced[] = {
#define RPN_NODE(...) &&Trace,
#include "IR/Nodes.def"
#define RPN_OP(...) &&Trace,
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
  };
  const void *const *const table = isTraced ? traced : handlers;
  const Node *const nodes = frame.function->nodes.data();
  const Cell *const arguments = frame.arguments;
  Cell *const values = frame.values;
  const Node *node = frame.node;
  Cell *result = values + (node - nodes);
  // The node whose value is still to be traced; on resuming, the call.
  const Node *untraced = node == nodes ? nullptr : node - 1;

  // The value of the node before, kept in a register. Most operations use it, and the way through
  // memory takes longer than the operation.
  double latest = node == nodes ? 0 : result[-1].f;
  auto operand = [&](std::size_t i) -> Cell & { return values[raw(node->operand(i))]; };
  auto operandIsFloat = [&] { return nodes[raw(node->operand(0))].type == Type::Float; };
  auto element = [&]() -> Cell & { return static_cast<Cell *>(operand(0).pointer)[operand(1).i]; };

  // clang-format off
#define DISPATCH goto *table[static_cast<std::size_t>(node->op)]
// The empty statement differs at each use, which keeps the compiler from merging the jumps again.
#define NEXT latest = result->f; ++node; ++result; asm volatile("" : : "i"(__COUNTER__)); DISPATCH
// A predicate that does not hold skips the FailIf after it.
#define NEXT_AFTER_PREDICATE if (result->i == 0) [[likely]] { ++node; ++result; } NEXT
  DISPATCH;

  Trace:
    untraced = trace(run, frame, untraced, node);
    goto *handlers[static_cast<std::size_t>(node->op)];

#define RPN_OP(Id, ...)                                                                            \
  Id:                                                                                              \
    if constexpr (infoOf(Op::Id).signature == "ff:f" && infoOf(Op::Id).libraryFunction.empty()) {  \
      if (&operand(1) + 1 == result) {                                                             \
        result->f = evaluation::Meaning<Op::Id>::of(operand(0).f, latest, 0);                      \
        NEXT;                                                                                      \
      }                                                                                            \
      if (&operand(0) + 1 == result) {                                                             \
        result->f = evaluation::Meaning<Op::Id>::of(latest, operand(1).f, 0);                      \
        NEXT;                                                                                      \
      }                                                                                            \
    }                                                                                              \
    evaluate<Op::Id>(*node, values, *result);                                                      \
    if constexpr (infoOf(Op::Id).isLowered()) {                                                    \
      NEXT_AFTER_PREDICATE;                                                                        \
    }                                                                                              \
    NEXT;
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"

  Int: Float:          result->i = node->bits(); NEXT;
  Param:               *result = arguments[node->index()]; NEXT;
  Bind: NameRef: Load: *result = operand(0); NEXT;
  Truth:               result->i = operand(0).f != 0 ? 1 : 0; NEXT;
  Powi:                result->f = detail::multipliedPower(operand(0).f, node->integer()); NEXT;
  Var:                 result->i = 0; NEXT;
  Store:               operand(0) = operand(1); NEXT;
  Print:               print(run, frame, *node); NEXT;
  NewArray:            result->pointer = rpn_new_array(&run, operand(0).i, operand(1).i); NEXT;
  Length:              result->i = lengthOf(operand(0)); NEXT;
  Element:             *result = element(); NEXT;
  SetElement:          element() = operand(2); NEXT;
  Release:             rpn_release(&run, operand(0).pointer); NEXT;
  HasNoMemory:         result->i = operand(0).pointer ? 0 : 1; NEXT_AFTER_PREDICATE;
  IsTooDeep:           result->i = frame.depthLeft == 0 ? 1 : 0; NEXT_AFTER_PREDICATE;
  String: BlockStart: BlockEnd: Result: ShowStack: NEXT;
  Cast:
    if (node->type == Type::Int || operandIsFloat())
      *result = operand(0);
    else
      result->f = static_cast<double>(operand(0).i);
    NEXT;
  Step:
    if (--run.fuel < 0)
      run.refuel({Diag::StepLimit, frame.function->ranges[NodeId(node - nodes)]});
    NEXT;
  FailIf:
    if (values[raw(frame.function->operands(*node)[0])].i != 0)
      raise(run, frame, node);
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
  StackFrame: HeapFrame: ParamFrame: ResultFrame: LoadSlot: StoreSlot: AssignSlot:
    __builtin_unreachable();
#undef NEXT_AFTER_PREDICATE
#undef NEXT
#undef DISPATCH
  // clang-format on
}

} // namespace rpn
