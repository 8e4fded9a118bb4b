// Finds the top-level values that are constant, which functions may use.
#pragma once

#include "IR/Evaluate.h"
#include "IR/NodeBuilder.h"

#include <functional>

namespace rpn {

/// Runs the top level as far as literals alone decide it. Each node is visited once, however many
/// questions are asked.
class Constants {
public:
  /// If `node` is constant, adds nodes with its value to a function, each by a builder that `build`
  /// gives. Every jump before `node` must have its target.
  std::optional<NodeId> repeat(const Function &main, NodeId node, bool wraps,
                               const std::function<NodeBuilder()> &build);

private:
  /// Complex operations have a value only once they are split. So a constant that depends on one is
  /// kept as the node that computes it from other constants.
  struct Constant {
    Cell value{};
    NodeId formula = NodeId::None;
  };

  std::optional<Constant> visit(const Function &main, NodeId id, bool wraps);
  void visitJump(const Function &main, NodeId id);

  IndexVector<NodeId, std::optional<Constant>> values;
  /// Nodes before this one are known not to run.
  NodeId skippedUntil{};
  /// Nodes before this one may or may not run.
  NodeId uncertainUntil{};
};

} // namespace rpn
