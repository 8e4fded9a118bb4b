// Builds the module of one stage of a RowPlan, from slices of the top level.
#pragma once

#include "IR/NodeBuilder.h"
#include "Transform/Rows/RowPlan.h"

#include <map>

namespace rpn {

/// How a stage gets the value of a node that spans rows.
struct RowSource {
  /// The intermediate made from the node's operand. A shift has none if the stage can compute the
  /// operand from shifted columns.
  std::optional<std::size_t> intermediate;
  /// Used only by a shift.
  RowPlan::Distance distance;
};
using RowSources = std::map<NodeId, RowSource>;

/// The nodes to repeat on shifted columns in order to shift `value` without storing it as a column.
/// They must be a few operations that propagate NaN, on literals and columns. Empty if `value` is
/// not of that form.
std::vector<NodeId> findShiftable(const Module &module, NodeId value);

class RowStageBuilder {
public:
  RowStageBuilder(const Module &module, const RowSources &sources, RowPlan::Use use);

  /// Appends a copy of the top level's nodes in `slice`.
  void addSlice(std::span<const NodeId> slice);
  /// Adds a result for `intermediate`: a value of the latest slice, or its opposite. A float32 is
  /// widened to a float.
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
  /// The input of the call for each parameter of the top level. The parts of a complex number share
  /// one input.
  std::vector<std::size_t> inputs;
  /// The copy of each node of the latest slice.
  std::map<NodeId, NodeId> values;
  std::vector<NodeId> results;
};

} // namespace rpn
