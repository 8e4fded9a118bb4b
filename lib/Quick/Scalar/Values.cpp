#include "Quick/Scalar/Values.h"

namespace rpn::quick {

template <class Action>
static void forEachRegister(RegisterSet set, Action action) {
  for (; set != 0; set &= set - 1)
    action(static_cast<Register>(std::countr_zero(set)));
}

static std::size_t indexOf(Register each) { return static_cast<std::size_t>(each); }

Values::Values(Assembler &assembler, const Module &module, const Function &function,
               const ControlFlow &flow, bool isDirect)
    : assembler(assembler), function(function),
      records(function.nodes.size() + function.params.size()) {
  for (std::size_t i = 0; i < function.params.size(); ++i)
    records[recordOfParam(i)].root = recordOfParam(i);
  findLastUses(module, flow);
  slotCount = outgoingCount;
  if (isDirect)
    placeDirectParams();
}

void Values::findLastUses(const Module &module, const ControlFlow &flow) {
  // Three cells hold the operands of any operation, or the fill value of a new array.
  outgoingCount = 3;
  const bool hasLoops = !flow.loops().empty();
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    Record &own = records[id];
    own.root = node.op == Op::Param ? recordOfParam(node.index())
               : node.isAlias()     ? records[node.operand(0)].root
                                    : id;
    own.lastUse = id;
    own.type = machineTypeOf(node.type);
    const ControlFlow::Loop *loop = hasLoops ? flow.innermostLoop(id) : nullptr;
    for (const NodeId operand : function.operands(node)) {
      const NodeId root = records[operand].root;
      const bool isFromOutside = loop && (root < loop->header || root > id);
      records[root].lastUse = isFromOutside ? NodeId::None : std::max(records[root].lastUse, id);
    }
    if (node.op == Op::Call) {
      const Function &callee = module.functions[node.callee()];
      outgoingCount =
          std::max<std::uint32_t>(outgoingCount, callee.params.size() + callee.results.size());
    }
  }
}

void Values::placeDirectParams() {
  for (std::size_t i = 0; i < function.params.size(); ++i) {
    // Skip an unused parameter. Its `lastUse` is still node 0, which has no operands.
    if (records[recordOfParam(i)].lastUse == NodeId{})
      continue;
    if (i < machine.floatArgumentCount)
      defineIn(recordOfParam(i), floating(i));
    else
      records[recordOfParam(i)].slot = newSlot();
  }
}

std::optional<Operand> Values::slotOfParam(std::size_t position) const {
  const std::uint32_t slot = records[recordOfParam(position)].slot;
  return slot == noSlot ? std::nullopt : std::optional(outgoingCell(slot));
}

Operand Values::find(NodeId root) const {
  const Record &record = records[root];
  if (record.held != Register::None)
    return record.held;
  if (record.slot != noSlot)
    return outgoingCell(record.slot);
  if (root >= function.nodes.nextId())
    return Operand::memory(machine.paramCells,
                           std::int64_t{raw(root) - raw(function.nodes.nextId())} * sizeof(Cell));
  const Node &literal = function.nodes[root];
  assert(literal.isLiteral());
  return Operand::constant(literal.type == Type::Float32
                               ? std::bit_cast<std::uint32_t>(literal.cell().s)
                               : literal.bits());
}

Register Values::define(NodeId id, NodeId reused) {
  Register chosen{};
  RegisterSet candidates = records[id].type == Type::Int ? machine.intValues : machine.floatValues;
  if (reused != NodeId::None && isReusable(reused, id) &&
      (setOf(rootOf(reused).held) & candidates) != 0) {
    chosen = rootOf(reused).held;
    leaveRegister(records[records[reused].root]);
  } else if ((candidates & ~occupied) != 0) {
    chosen = static_cast<Register>(std::countr_zero(candidates & ~occupied));
  } else {
    const Node &node = function.nodes[id];
    for (std::size_t i = 0; node.info().arity != variadic && i < node.info().arity; ++i)
      if (const Register held = rootOf(node.operand(i)).held; held != Register::None)
        candidates &= ~setOf(held);
    chosen = evict(candidates);
  }
  defineIn(id, chosen);
  return chosen;
}

/// Spills the value whose last use is furthest away, and gives its register.
Register Values::evict(RegisterSet candidates) {
  Record *victim = &records[holders[std::countr_zero(candidates)]];
  forEachRegister(candidates, [&](Register each) {
    Record &record = records[holders[indexOf(each)]];
    victim = record.lastUse > victim->lastUse ? &record : victim;
  });
  const Register freed = victim->held;
  spill(*victim);
  leaveRegister(*victim);
  return freed;
}

void Values::defineIn(NodeId id, Register given) {
  assert((occupied & setOf(given)) == 0);
  records[id].held = given;
  holders[indexOf(given)] = id;
  occupied |= setOf(given);
}

Operand Values::defineVariable(NodeId id) { return outgoingCell(records[id].slot = newSlot()); }

std::uint32_t Values::newSlot() {
  if (freeSlots.empty())
    return slotCount++;
  const std::uint32_t slot = freeSlots.back();
  freeSlots.pop_back();
  return slot;
}

void Values::spill(Record &record) {
  if (record.slot != noSlot)
    return;
  record.slot = newSlot();
  assembler.store(record.type, outgoingCell(record.slot), record.held);
}

void Values::leaveRegister(Record &record) {
  occupied &= ~setOf(std::exchange(record.held, Register::None));
}

void Values::release(Record &record) {
  if (record.held != Register::None)
    leaveRegister(record);
  // A parameter keeps its slot, for the prologue to find.
  if (record.slot != noSlot && record.root < function.nodes.nextId())
    freeSlots.push_back(std::exchange(record.slot, noSlot));
}

void Values::finish(NodeId id) {
  for (const NodeId operand : function.operands(function.nodes[id]))
    if (diesAt(operand, id))
      release(records[records[operand].root]);
  if (records[id].lastUse == id)
    release(records[id]);
}

void Values::save(NodeId from) {
  forEachRegister(occupied, [&](Register each) {
    if (Record &record = records[holders[indexOf(each)]]; record.lastUse >= from)
      spill(record);
  });
}

void Values::clearRegisters() {
  forEachRegister(occupied, [&](Register each) { leaveRegister(records[holders[indexOf(each)]]); });
}

} // namespace rpn::quick
