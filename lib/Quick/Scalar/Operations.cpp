#include "Quick/Scalar/Operations.h"

#include "IR/Evaluate.h"
#include "Runtime/Symbols.h"
#include "rpn/detail/Rules.h"

namespace rpn::quick {

static Operand floatConstant(double number, Type type) {
  return Operand::constant(type == Type::Float
                               ? std::bit_cast<std::int64_t>(number)
                               : std::bit_cast<std::uint32_t>(static_cast<float>(number)));
}

static std::uintptr_t libraryFunctionOf(Op operation) {
  switch (operation) {
#define RPN_LIBM(Id, Word, Signature, Function, ...)                                               \
  case Op::Id: return addressOf<LibraryFunction<Op::Id>>(::Function);
#include "rpn/detail/Ops.def"
  default: return 0;
  }
}

static void computeInCells(Cell *cells, Op operation, Type precision) {
  cells[0] = computeOperation(operation, precision, {cells, 3});
}

static bool commutes(Op operation) {
  return operation == Op::Add || operation == Op::Mul || operation == Op::AddInt ||
         operation == Op::MulInt;
}

/// Whether `number` is a power of two whose reciprocal is exact and normal in both precisions, so
/// that a multiplication can replace a division by it.
static bool isModestPowerOfTwo(double number) {
  constexpr std::uint64_t fraction = (std::uint64_t{1} << 52) - 1;
  return (std::bit_cast<std::uint64_t>(number) & fraction) == 0 && std::abs(number) >= 0x1p-100 &&
         std::abs(number) <= 0x1p100;
}

void Operations::emit(NodeId id) {
  const Node &node = function.nodes[id];
  if (Assembler::computes(node.op))
    return emitInstruction(id);
  if (const std::optional<Condition> test = emitTest(node)) {
    if (staysInFlags(id))
      pendingTest = test;
    else
      assembler.set(values.define(id, node.operand(0)), *test);
    return;
  }
  if (node.op == Op::Cast || node.op == Op::ToFloat || node.op == Op::ToFloat32)
    return emitConversion(id);
  if (node.op == Op::Powi)
    return emitPower(id);
  if (node.op == Op::Select || node.op == Op::SelectInt)
    return emitSelect(id);
  if (!node.info().libraryFunction.empty())
    return emitLibraryCall(id);
  passInCells(function.operands(node));
  callC(id, addressOf(computeInCells),
        {Values::outgoingCell(0).address(), Operand::constant(static_cast<int>(node.op)),
         Operand::constant(static_cast<int>(function.precisionOf(node)))});
  load(id, Values::outgoingCell(0));
}

void Operations::emitInstruction(NodeId id) {
  const Node &node = function.nodes[id];
  NodeId first = node.operand(0);
  if (node.info().arity == 1) {
    const Operand a = values[first];
    return assembler.unary(node.op, node.type, values.define(id, first), a);
  }
  NodeId second = node.operand(1);
  if (commutes(node.op) && !values.isReusable(first, id) && values.isReusable(second, id))
    std::swap(first, second);
  const Operand a = values[first];
  const Operand b = values[second];
  const Register to = values.define(id, first);
  const Node &divisor = function.nodes[second];
  if (node.op == Op::Div && divisor.op == Op::Float && isModestPowerOfTwo(divisor.floatValue()))
    assembler.binary(Op::Mul, node.type, to, a, floatConstant(1 / divisor.floatValue(), node.type));
  else
    assembler.binary(node.op, node.type, to, a, b);
}

/// If the flags can hold the node's value, emits its comparison and gives the condition. Otherwise
/// emits nothing.
std::optional<Condition> Operations::emitTest(const Node &node) {
  auto operand = [&](std::size_t i) { return values[node.operand(i)]; };
  auto compare = [&](Op operation, Operand a, Operand b) {
    return assembler.compare(operation, typeOf(node.operand(0)), a, b);
  };
  const Operand zero = Operand::constant(0);
  switch (node.op) {
  case Op::EqInt:
  case Op::NeInt:
  case Op::LtInt:
  case Op::LeInt:
  case Op::GtInt:
  case Op::GeInt:
  case Op::Eq:
  case Op::Ne:
  case Op::Lt:
  case Op::Le:
  case Op::Gt:
  case Op::Ge:
  case Op::AddOverflows:
  case Op::SubOverflows:
  case Op::MulOverflows:
  case Op::IsOutOfBounds: return compare(node.op, operand(0), operand(1));
  case Op::Truth: return compare(Op::Ne, operand(0), zero);
  case Op::IsNan: return compare(Op::Ne, operand(0), operand(0));
  case Op::Not:
  case Op::HasNoMemory: return compare(Op::EqInt, operand(0), zero);
  case Op::DividesByZero: return compare(Op::EqInt, operand(1), zero);
  case Op::ShiftsTooFar: return compare(Op::IsOutOfBounds, operand(1), Operand::constant(64));
  case Op::IsLeastInt: return compare(Op::EqInt, operand(0), Operand::constant(INT64_MIN));
  case Op::IsNegative: return compare(Op::LtInt, operand(0), zero);
  default: return std::nullopt;
  }
}

/// Whether node `id` is used only as the next node's condition, and so needs no register.
bool Operations::staysInFlags(NodeId id) const {
  const Node &next = function.nodes[id + 1];
  const bool tests = next.op == Op::BrFalse || next.op == Op::FailIf || next.op == Op::Select ||
                     next.op == Op::SelectInt;
  return tests && values.diesAt(id, id + 1) && !flow.isJumpTarget(id + 1) &&
         function.operands(next)[0] == id && std::ranges::count(function.operands(next), id) == 1;
}

Condition Operations::testFirstOperand(NodeId id) {
  if (const std::optional<Condition> test = std::exchange(pendingTest, std::nullopt))
    return *test;
  const NodeId tested = function.operands(function.nodes[id])[0];
  return assembler.compare(typeOf(tested) == Type::Int ? Op::NeInt : Op::Ne, typeOf(tested),
                           values[tested], Operand::constant(0));
}

void Operations::emitConversion(NodeId id) {
  const NodeId from = function.nodes[id].operand(0);
  const Operand a = values[from];
  const Register to = values.define(id, from);
  if (typeOf(from) == typeOf(id))
    assembler.move(typeOf(id), to, a);
  else
    assembler.convert(typeOf(id), to, typeOf(from), a);
}

void Operations::emitPower(NodeId id) {
  const Node &node = function.nodes[id];
  const Operand base = values[node.operand(0)];
  const bool onlySquares = std::has_single_bit<unsigned>(std::abs(node.integer()));
  const Register to = values.define(id, onlySquares ? node.operand(0) : NodeId::None);
  auto apply = [&](Op operation, Register into) {
    return [=, this, &node](Operand a, Operand b) -> Operand {
      assembler.binary(operation, node.type, into, a, b);
      return into;
    };
  };
  assembler.move(node.type, to,
                 detail::multipliedPower(base, node.integer(), floatConstant(1, node.type),
                                         apply(Op::Mul, to),
                                         apply(Op::Div, machine.floatTemporary)));
}

void Operations::emitSelect(NodeId id) {
  const Node &node = function.nodes[id];
  const Condition test = testFirstOperand(id);
  const Operand ifTrue = values[node.operand(1)];
  const Operand ifFalse = values[node.operand(2)];
  const Register to = values.define(id, node.operand(2));
  assembler.move(node.type, to, ifFalse);
  const Jump done = assembler.jumpIf(opposite(test));
  assembler.move(node.type, to, ifTrue);
  assembler.land(done);
}

void Operations::emitLibraryCall(NodeId id) {
  const Node &node = function.nodes[id];
  callC(id, libraryFunctionOf(node.op), {}, function.operands(node), true);
  values.defineIn(id, floating(0));
  if (node.type == Type::Float32)
    assembler.convert(Type::Float32, floating(0), Type::Float, floating(0));
}

void Operations::callC(NodeId id, std::uintptr_t address, std::initializer_list<Operand> ints,
                       std::span<const NodeId> floats, bool widens) {
  assert(ints.size() <= machine.intArguments.size() && floats.size() <= 2);
  values.save(id + 1);
  for (std::size_t i = 0; const Operand each : ints)
    assembler.move(Type::Int, machine.intArguments[i++], each);
  const bool isInTheWay = floats.size() == 2 && values[floats[1]].is(floating(0));
  if (isInTheWay)
    assembler.move(typeOf(floats[1]), machine.floatTemporary, floating(0));
  for (std::size_t i = 0; i < floats.size(); ++i) {
    const Operand from = i == 1 && isInTheWay ? machine.floatTemporary : values[floats[i]];
    if (widens && typeOf(floats[i]) == Type::Float32)
      assembler.convert(Type::Float, floating(i), Type::Float32, from);
    else
      assembler.move(typeOf(floats[i]), floating(i), from);
  }
  assembler.call(address);
  values.clearRegisters();
  ++callCount;
}

void Operations::passInCells(std::span<const NodeId> operands) {
  values.usesOutgoingCells = true;
  for (std::size_t i = 0; i < operands.size(); ++i)
    assembler.store(typeOf(operands[i]), Values::outgoingCell(i), values[operands[i]]);
}

void Operations::load(NodeId id, Operand from) {
  assembler.move(typeOf(id), values.define(id), from);
}

} // namespace rpn::quick
