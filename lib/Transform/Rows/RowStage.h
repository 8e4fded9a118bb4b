// Builds the module of one stage of a RowPlan, from slices of the top level.
#pragma once

#include "IR/NodeBuilder.h"
#include "Transform/Rows/RowPlan.h"

#include <map>

namespace rpn {

/// How a stage gets the value of a node that spans rows.
struct RowSource {
  /// Of its operand. A shift has none if the stage can compute the operand from shifted columns.
  std::optional<std::size_t> intermediate;
  /// For a shift.
  RowPlan::Distance distance;
};
using RowSources = std::map<NodeId, RowSource>;

/// The nodes from which a shift of `value` can be computed without a column of its own: a little
/// arithmetic that gives NaN for NaN, on literals and columns. Empty if there are no such.
std::vector<NodeId> findShiftable(const Module &module, NodeId value);

class RowStageBuilder {
public:
  RowStageBuilder(const Module &module, const RowSources &sources, RowPlan::Use use);

  /// Appends a copy of these nodes.
  void addSlice(std::span<const NodeId> slice);
  /// Makes a result of a value of the latest slice, or of its opposite. Floats are widened.
  void give(std::size_t intermediate, NodeId value, bool isOpposite);
  [[nodiscard]] std::size_t nodeCount() const { return function.nodes.size(); }
  RowPlan::Stage finish();

private:
  using Feed = RowPlan::Feed;

  NodeId addFeed(Feed feed, Type type);
  NodeId addOpposite(NodeId value);
  NodeId addAggregate(const Node &node, std::size_t intermediate);
  NodeId addRowNode(NodeId id);
  NodeId addShifted(NodeId id, std::vector<RowPlan::Distance> shifts);

  const Module &module;
  const Function &main;
  const RowSources &sources;
  RowPlan::Stage stage;
  Function function;
  NodeBuilder builder{function};
  /// For each parameter of the top level, the input of the call that it is, or is a part of.
  std::vector<std::size_t> inputs;
  /// Of the latest slice.
  std::map<NodeId, NodeId> values;
  std::vector<NodeId> results;
};

} // namespace rpn
