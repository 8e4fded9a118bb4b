// Finds the array indices of counted loops that can be checked once, ahead of the loop.
//
// An index that is linear in a loop's counter is within bounds in every round if it is in the first
// and the last. The same holds for a nest of two loops whose bounds do not depend on each other: an
// index that is linear in each counter has its extremes at the four corners. In
//
//   for i in 0..m { for j in 0..n { c[i * n + j] = a[j] + b[j * j]; } }
//
// the accesses to c and a are *covered*, and that to b is not.
//
// This reasoning holds only without overflow. So each operation that contributes to a covered index
// gets a bound on its magnitude. If an operation could overflow, its operands *must be small*: the
// test ahead of the loop also demands that they fit in 32 bits. Above, i, n and j must be small.
#pragma once

#include "IR/ControlFlow.h"

#include <map>

namespace rpn {

/// The loop `for i in first..end` as the parser emits it: Load, Lt and BrFalse, then the body, then
/// Add, Store and Jmp.
struct CountedLoop {
  /// Gives nothing for a loop of another form.
  static std::optional<CountedLoop> match(const Function &function, const ControlFlow::Loop &loop);

  /// Loads the counter.
  NodeId header;
  NodeId latch;
  NodeId end;
  /// Adds 1 to the counter. That cannot overflow, since the counter is below `end`.
  NodeId increment;
};

class LinearIndices {
public:
  /// A bit for each counter on which a value depends, the lowest for the outermost loop.
  using Counters = std::uint8_t;
  /// A value that must be small has to lie in [-smallLimit, smallLimit).
  static constexpr std::int64_t smallLimit = std::int64_t{1} << 31;

  /// `nest` is one loop, or an outer and an inner one.
  LinearIndices(const Function &function, std::vector<CountedLoop> nest);

  /// Whether a covered index depends on a counter.
  [[nodiscard]] bool isWorthIt() const { return hasLinearAccess; }
  /// Whether the test ahead of the loop evaluates this node: a covered access, or a node from which
  /// the array or the index of one is computed.
  [[nodiscard]] bool isTested(NodeId id) const { return factsOf(id).isTested; }
  [[nodiscard]] Counters countersOf(NodeId id) const { return factsOf(id).counters; }
  /// Whether every access that `other` covers is covered here too.
  [[nodiscard]] bool includes(const LinearIndices &other) const;
  /// The first value of the counter of an inner loop.
  [[nodiscard]] NodeId firstOf(const CountedLoop &inner) const {
    return nodes[inner.header - 1].stored();
  }

  const std::vector<CountedLoop> nest;
  const NodeId header = nest.front().header;
  const NodeId latch = nest.front().latch;
  /// The values that must be small, in node order. Some may be defined before the nest.
  std::vector<NodeId> mustBeSmall;

private:
  static constexpr Counters notLinear = UINT8_MAX;

  struct Facts {
    Counters counters = notLinear;
    bool isTested = false;
  };

  [[nodiscard]] Facts factsOf(NodeId id) const {
    return id < header ? Facts{0} : facts[raw(id) - raw(header)];
  }
  [[nodiscard]] Counters findCounters(NodeId id, std::span<const NodeId> stored) const;
  [[nodiscard]] bool hasFixedRounds(std::span<const NodeId> stored) const;
  void markTested(NodeId id);
  void boundMagnitudes();
  [[nodiscard]] double magnitudeOf(NodeId root) const;

  const Function &function;
  const IndexVector<NodeId, Node> &nodes = function.nodes;
  /// One for each node from the header to the latch.
  std::vector<Facts> facts;
  std::map<NodeId, double> magnitudes;
  bool hasLinearAccess = false;
};

inline bool accessesElement(const Node &node) {
  return node.op == Op::Element || node.op == Op::SetElement;
}

} // namespace rpn
