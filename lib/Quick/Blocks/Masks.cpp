#include "Quick/Blocks/Masks.h"

#include <set>

namespace rpn::quick {

Masks::Masks(InstructionBuilder &builder, const Function &function, const ControlFlow &flow,
             std::optional<Place> mask, bool isCalled)
    : builder(builder), function(function), flow(flow),
      active{mask.value_or(Place{}), Element::Int8, false, true}, isCalled(isCalled) {
  // The parking blocks are cleared up front, because the first jump to a landing may be skipped.
  for (std::size_t count = mask ? countParkingBlocks() : 0; count != 0; --count)
    spareBlocks.push_back(builder.variable(Element::Int8));
}

/// The most parking blocks in use at once. Rows that have left a loop stay parked while it repeats,
/// so a function with loops never reuses a block.
std::size_t Masks::countParkingBlocks() const {
  std::set<NodeId> pending;
  std::size_t most = 0;
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    if (flow.loops().empty())
      pending.erase(id);
    if (node.isJump() || node.op == Op::Return)
      pending.insert(node.isJump() ? node.target() : function.nodes.nextId());
    most = std::max(most, pending.size());
  }
  return most;
}

bool Masks::mayHaveParkedRows() const {
  return !landings.empty() || flow.innermostLoop(current) != nullptr;
}

void Masks::enter(NodeId id) {
  current = id;
  if (!landings.empty() && landings.begin()->first == id) {
    const auto [parked, label] = landings.extract(landings.begin()).mapped();
    builder.add(Instruction::Kind::Label, label);
    builder.computeInto(active, Op::BitOr, Element::Int8, {active, parked});
    builder.computeInto(parked, Op::BitXor, Element::Int8, {parked, parked});
    if (flow.loops().empty())
      spareBlocks.push_back(parked);
    skipIfIdle();
  }
  if (!flow.loops().empty() && id != function.nodes.nextId() && flow.outermostLoopStartingAt(id))
    builder.add(Instruction::Kind::Label, loopHeaders[id] = builder.newLabel());
}

/// Skips to the next landing if no row is active. The skipped instructions would have no effect,
/// and the scopes of their values end at the landing.
void Masks::skipIfIdle() {
  if (!landings.empty() && landings.begin()->first > current + 1)
    builder.add(Instruction::Kind::JumpIfNone, landings.begin()->second.label, {active});
}

void Masks::park(Block rows, NodeId target) {
  if (!landings.contains(target)) {
    landings.emplace(target, Landing{spareBlocks.back(), builder.newLabel()});
    spareBlocks.pop_back();
  }
  const Block parked = landings.at(target).parked;
  builder.computeInto(parked, Op::BitOr, Element::Int8, {parked, rows});
  builder.computeInto(active, Op::BitXor, Element::Int8, {active, rows});
  skipIfIdle();
}

void Masks::branchIfFalse(Block truth, NodeId target) {
  park(builder.compute(Op::LtInt, Element::Int8, {truth, active}), target);
}

void Masks::jump(NodeId target) {
  if (target <= current)
    builder.add(Instruction::Kind::JumpIfAny, loopHeaders.at(target), {active});
  else
    park(active, target);
}

void Masks::leave() {
  if (current + 1 != function.nodes.nextId())
    park(active, function.nodes.nextId());
}

void Masks::store(Block variable, Block value) {
  if (!mayHaveParkedRows())
    return builder.copyInto(variable, value);
  builder.computeInto(variable, infoOf(variable.element).isInteger ? Op::SelectInt : Op::Select,
                      variable.element, {active, value, variable});
}

Block Masks::amongActive(Block truth) {
  if (!isCalled && !mayHaveParkedRows())
    return truth;
  return builder.compute(Op::BitAnd, Element::Int8, {truth, active});
}

} // namespace rpn::quick
