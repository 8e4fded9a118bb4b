#include "Transform/LinearIndices.h"

#include "IR/ArrayWrites.h"

#include <cmath>

namespace rpn {

std::optional<CountedLoop> CountedLoop::match(const Function &function,
                                              const ControlFlow::Loop &loop) {
  const auto &nodes = function.nodes;
  const NodeId header = loop.header;
  if (raw(loop.latch) - raw(header) < 5 || nodes[header].op != Op::Load)
    return std::nullopt;
  const Node &test = nodes[header + 1];
  const Node &branch = nodes[header + 2];
  const Node &store = nodes[loop.latch - 1];
  if (test.op != Op::LtInt || test.operand(0) != header || test.operand(1) >= header ||
      branch.op != Op::BrFalse || branch.condition() != header + 1 ||
      branch.target() <= loop.latch || store.op != Op::Store ||
      store.variable() != nodes[header].variable())
    return std::nullopt;
  const Node &step = nodes[store.stored()];
  if (step.op != Op::AddInt || step.operand(0) != header ||
      nodes[step.operand(1)] != Node::ofInt(1))
    return std::nullopt;
  return CountedLoop{header, loop.latch, test.operand(1), store.stored()};
}

LinearIndices::LinearIndices(const Function &function, std::vector<CountedLoop> loops)
    : nest(std::move(loops)), function(function), facts(raw(latch) - raw(header) + 1) {
  std::vector<NodeId> stored;
  for (NodeId id = header; id != latch; ++id)
    if (nodes[id].op == Op::Store)
      stored.push_back(nodes[id].variable());
  for (NodeId id = header; id != latch; ++id)
    facts[raw(id) - raw(header)].counters = findCounters(id, stored);
  if (!hasFixedRounds(stored))
    return;

  for (const CountedLoop &inner : std::span(nest).subspan(1))
    for (const NodeId each : {firstOf(inner), inner.end, inner.header})
      markTested(each);
  for (NodeId id = latch; id != header; id = id - 1) {
    const Node &node = nodes[id];
    if (!accessesElement(node)) {
      if (isTested(id) && node.op != Op::Load)
        std::ranges::for_each(function.operands(node), [&](NodeId each) { markTested(each); });
    } else if (!node.isProven && countersOf(node.array()) == 0 &&
               countersOf(node.position()) != notLinear) {
      for (const NodeId each : {id, node.array(), node.position()})
        markTested(each);
      hasLinearAccess |= countersOf(node.position()) != 0;
    }
  }
  boundMagnitudes();
}

/// `stored` has the variable of each Store in the nest.
LinearIndices::Counters LinearIndices::findCounters(NodeId id,
                                                    std::span<const NodeId> stored) const {
  if (const auto loop = std::ranges::find(nest, id, &CountedLoop::header); loop != nest.end())
    return 1U << (loop - nest.begin());
  const Node &node = nodes[id];
  if (node.op == Op::Load)
    return node.variable() < header && std::ranges::count(stored, node.variable()) == 0 ? 0
                                                                                        : notLinear;
  constexpr std::array known{Op::Int,    Op::Param,  Op::Bind,   Op::NameRef, Op::Length,
                             Op::AddInt, Op::SubInt, Op::MulInt, Op::NegInt};
  if (std::ranges::count(known, node.op) == 0)
    return notLinear;
  Counters all = 0;
  for (const NodeId operand : function.operands(node)) {
    const bool isSquare = node.op == Op::MulInt && (all & countersOf(operand)) != 0;
    all |= isSquare ? notLinear : countersOf(operand);
  }
  return all;
}

/// Whether each counter is changed only by its own loop, and the inner loop, if any, has the same
/// bounds in every round of the outer one.
bool LinearIndices::hasFixedRounds(std::span<const NodeId> stored) const {
  auto isFixed = [&](const CountedLoop &inner) {
    const NodeId counter = nodes[inner.header].variable();
    const Node &start = nodes[inner.header - 1];
    return start.op == Op::Store && start.variable() == counter &&
           std::ranges::count(stored, counter) == 2 && countersOf(firstOf(inner)) == 0 &&
           countersOf(inner.end) == 0;
  };
  return std::ranges::count(stored, nodes[header].variable()) == 1 &&
         std::ranges::all_of(std::span(nest).subspan(1), isFixed);
}

void LinearIndices::markTested(NodeId id) {
  if (id >= header)
    facts[raw(id) - raw(header)].isTested = true;
}

double LinearIndices::magnitudeOf(NodeId root) const {
  if (const auto found = magnitudes.find(root); found != magnitudes.end())
    return found->second;
  const Node &node = nodes[root];
  constexpr double longestArray = 0x1p60;
  return node.op == Op::Int      ? std::abs(static_cast<double>(node.bits()))
         : node.op == Op::Length ? longestArray
                                 : 0x1p63;
}

void LinearIndices::boundMagnitudes() {
  // This is far enough below 2^63 that the rounding of the bounds does not matter.
  constexpr double safe = 0x1.8p62;
  for (NodeId id = header; id != latch; ++id) {
    const Node &node = nodes[id];
    if (!isTested(id) || !node.info().computes())
      continue;
    const NodeId a = rootOf(function, function.operands(node).front());
    const NodeId b = rootOf(function, function.operands(node).back());
    auto bound = [&] {
      return node.op == Op::MulInt ? magnitudeOf(a) * magnitudeOf(b)
                                   : magnitudeOf(a) + magnitudeOf(b);
    };
    while (bound() > safe) {
      const NodeId larger = magnitudeOf(a) > magnitudeOf(b) ? a : b;
      mustBeSmall.push_back(larger);
      magnitudes[larger] = smallLimit;
    }
    magnitudes[id] = bound();
  }
  std::ranges::sort(mustBeSmall);
}

bool LinearIndices::includes(const LinearIndices &other) const {
  for (NodeId id = other.header; id != other.latch; ++id)
    if (accessesElement(nodes[id]) && other.isTested(id) && !isTested(id))
      return false;
  return true;
}

} // namespace rpn
