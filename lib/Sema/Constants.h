// Finds the top-level values that are constant. Functions may use these, and no other values of the
// top level.
#pragma once

#include "IR/Evaluate.h"
#include "IR/NodeBuilder.h"

#include <functional>

namespace rpn {

/// Constant-folds the top level on demand, in one forward pass that follows jumps whose conditions
/// are constant. Each node is visited once, however many queries there are.
class Constants {
public:
  /// If `node` of `main` is constant, appends nodes that reproduce its value and returns the last.
  /// `build` supplies the builder for each new node. Every jump before `node` must already have its
  /// target.
  std::optional<NodeId> repeat(const Function &main, NodeId node, bool wraps,
                               const std::function<NodeBuilder()> &build);

private:
  /// Complex operations, and those that Ops.def defines by a formula, cannot be folded until they
  /// are expanded. A constant that depends on one has no `value`: `formula` is then the node that
  /// computes it from other constants.
  struct Constant {
    Cell value{};
    NodeId formula = NodeId::None;
  };

  std::optional<Constant> visit(const Function &main, NodeId id, bool wraps);
  void visitJump(const Function &main, NodeId id);

  IndexVector<NodeId, std::optional<Constant>> values;
  /// The target of the latest jump that is certainly taken. The nodes that it skips never run.
  NodeId skippedUntil{};
  /// The furthest target of a jump that may or may not be taken. Whether the nodes up to there run
  /// is unknown.
  NodeId uncertainUntil{};
};

} // namespace rpn
