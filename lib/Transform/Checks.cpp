#include "Transform/Checks.h"

namespace rpn {

/// Adds a predicate and its FailIf. `details` are the ints that the error message shows.
static void failIf(Rewriter &rewriter, Diag fault, Op predicate, std::array<NodeId, 3> operands,
                   std::initializer_list<NodeId> details = {}) {
  std::fill(operands.begin() + infoOf(predicate).arity, operands.end(), NodeId{});
  std::array<NodeId, 3> list{rewriter.add({predicate, Type::Int, operands})};
  std::ranges::copy(details, list.begin() + 1);
  rewriter.add(Node{Op::FailIf}.with(fault), std::span(list).first(1 + details.size()));
}

static_assert(std::ranges::all_of(checkTable,
                                  [](const OpCheck &check) {
                                    return infoOf(check.op).resultType(Type::Float) == Type::Int;
                                  }),
              "Checks::guard() relies on this");

Checks::Checks(const Module &module, const Limits &limits)
    : module(module), limits(limits),
      effects(module.functions.size() > 1 ? findEffects(module) : EffectTable()) {}

/// Literals, names and selects need no check, since they only pass a number on.
bool Checks::mustBeFinite(const Node &node) const {
  if (!module.checksFinite || !isFloat(node.type) || node.origin == Origin::Rule)
    return false;
  if (node.op == Op::Call)
    return module.functions[node.callee()].isExtern();
  return node.op == Op::Powi || (node.info().computes() && node.op != Op::Select);
}

void Checks::addBefore(Rewriter &rewriter, NodeId id) const {
  const Node &node = rewriter.from.nodes[id];
  if (callsDeep(node)) {
    const NodeId limit = rewriter.integer(static_cast<std::int64_t>(limits.callDepth));
    return failIf(rewriter, Diag::CallDepth, Op::IsTooDeep, {}, {limit});
  }
  std::array<NodeId, 3> operands{};
  const std::span given = rewriter.from.operands(node);
  for (std::size_t i = 0; i < std::min(given.size(), operands.size()); ++i)
    operands[i] = rewriter.values[given[i]];
  const auto [a, b, c] = operands;
  if (node.op == Op::RaiseIf) {
    const NodeId one = rewriter.integer(1);
    return failIf(rewriter, node.fault(), Op::IsOutOfBounds, {a, one},
                  {given.size() > 1 ? b : one, given.size() > 2 ? c : one});
  }
  if (node.makesArray())
    failIf(rewriter, Diag::NegativeLength, Op::IsNegative, {a}, {a});
  if (node.op == Op::Element || node.op == Op::SetElement) {
    const NodeId length = rewriter.length(a);
    failIf(rewriter, Diag::IndexOutOfBounds, Op::IsOutOfBounds, {b, length}, {b, length});
  }
  for (const OpCheck &check : checkTable) {
    if (check.op != node.op || !check.applies(module.wraps))
      continue;
    if (check.fault == Diag::ShiftCount)
      failIf(rewriter, check.fault, check.predicate, operands, {b});
    else if (check.fault == Diag::IndexOutOfBounds)
      failIf(rewriter, check.fault, check.predicate, operands, {a, b});
    else
      failIf(rewriter, check.fault, check.predicate, operands);
  }
}

void Checks::addAfter(Rewriter &rewriter, NodeId id) const {
  const Node &node = rewriter.from.nodes[id];
  const NodeId value = rewriter.values[id];
  if (node.makesArray()) {
    const NodeId limit = rewriter.integer(static_cast<std::int64_t>(limits.arrayBytes));
    failIf(rewriter, Diag::ArrayLimit, Op::HasNoMemory, {value},
           {rewriter.values[node.operand(0)], limit});
  }
  if (mustBeFinite(node))
    failIf(rewriter, Diag::NotFinite, Op::IsNotFinite, {value});
}

} // namespace rpn
