#include "Quick/Scalar/Meter.h"

#include "Runtime/Symbols.h"

namespace rpn::quick {

/// The cost in simple nodes of a call, such as one to the interpreter's code for an operation.
static constexpr std::size_t workOfACall = 12;

static std::int32_t asAmount(std::size_t work) {
  return static_cast<std::int32_t>(std::min<std::size_t>(work, INT32_MAX));
}

static void reportWork(Execution *execution) {
  execution->serve([&] { execution->reportWork(false); });
}

Operand Meter::locateCounter() {
  assembler.move(Type::Int, machine.intArguments[0],
                 Operand::constant(reinterpret_cast<std::intptr_t>(style.counter)));
  return Operand::memory(machine.intArguments[0], 0);
}

Condition Meter::countDirectCall() {
  return assembler.countDown(locateCounter(),
                             style.isMetered ? asAmount(function.nodes.size()) : 1);
}

void Meter::countEntry() {
  if (style.isMetered)
    assembler.land(count(NodeId{}, function.nodes.size() + workOfACall));
}

void Meter::noteLabel(NodeId id) {
  if (!style.isMetered)
    return;
  callsBefore.resize(function.nodes.size());
  callsBefore[id] = operations.callCount;
}

Jump Meter::countRound(NodeId latch) {
  const NodeId header = function.nodes[latch].target();
  const std::size_t calls = operations.callCount - callsBefore[header];
  return count(latch, raw(latch) - raw(header) + 1 + calls * workOfACall);
}

Jump Meter::count(NodeId id, std::size_t work) {
  const Operand left = style.isDirect
                           ? locateCounter()
                           : Operand::memory(machine.context, offsetof(rpn_context, work_left));
  const Jump hasMore = assembler.jumpIf(opposite(assembler.countDown(left, asAmount(work))));
  if (style.isDirect) {
    operations.callC(id, addressOf(style.shouldAbandon), {left.base});
    abandonIfTold();
  } else {
    operations.callC(id, addressOf(reportWork), {machine.context});
  }
  return hasMore;
}

void Meter::abandonIfTold() {
  abandonments.push_back(assembler.jumpIf(
      assembler.compare(Op::NeInt, Type::Int, machine.intResult, Operand::constant(0))));
}

void Meter::followCallee() {
  if (style.shouldAbandon)
    abandonIfTold();
}

void Meter::landAbandoned() {
  for (const Jump each : abandonments)
    assembler.land(each);
}

} // namespace rpn::quick
