// Finds the top-level values that are constant, which functions may use.
#pragma once

#include "IR/Evaluate.h"

namespace rpn {

/// Runs the top level as far as literals alone decide it. Each node is visited once, however many
/// questions are asked.
class Constants {
public:
  /// Every jump before `node` must have its target.
  std::optional<Cell> valueOf(const Function &main, NodeId node, bool wraps);

private:
  std::optional<Cell> visit(const Function &main, NodeId id, bool wraps);

  IndexVector<NodeId, std::optional<Cell>> values;
  /// Nodes before this one are known not to run.
  NodeId skippedUntil{};
  /// Nodes before this one may or may not run.
  NodeId uncertainUntil{};
};

} // namespace rpn
