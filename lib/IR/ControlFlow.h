// The loops and conditionals of a function, and which nodes dominate which.
//
// The IR has no basic blocks, only jumps within one array of nodes. A backward Jmp (a latch) closes
// a loop that reaches from its target (the header) to itself. Loops nest and are entered only at
// their header, so a node dominates an unbroken range of later nodes, its scope:
//
//   %0 = Param x            scope: to the end
//   %1 = BrFalse %0, %4
//   %2 = Neg %0             scope: up to %4, where a jump that passes over it lands
//   %3 = Print %2
//   %4 = Return %0
//
// A scope also ends with the innermost loop that holds the node.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/Module.h"

#include <optional>

namespace rpn {

/// Whether the node at `id` is the latch of a loop.
inline bool closesLoop(const Node &node, NodeId id) {
  return node.op == Op::Jmp && node.target() <= id;
}

/// A function without such nodes is straight-line code, in which every scope lasts to the end.
inline bool isJumpOrBlock(const Node &node) {
  return node.isJump() || hasFlag(node.op, op::BlockMarker);
}

/// Takes time linear in the number of nodes, and allocates nothing for straight-line code. The
/// function need not be verified: its jumps and operands may hold any index.
class ControlFlow {
public:
  enum class LoopId : std::uint32_t { None = UINT32_MAX };

  /// Each backward jump has a loop of its own, so nested loops may share a header.
  struct Loop {
    NodeId header;
    NodeId latch;
    LoopId parent;
    /// The number of loops around it.
    std::uint32_t depth;
  };

  /// `c ? a : b`. Each arm ends by storing its value in a variable that has no name:
  ///
  ///   branch:     BrFalse c, to the second arm
  ///   thenStore:  Store v, a
  ///   skip:       Jmp join
  ///   elseStore:  Store v, b
  ///   join:       Load v
  struct Conditional {
    NodeId branch, thenStore, skip, elseStore, join;
    NodeId condition, thenValue, elseValue;
  };

  /// A broken rule of the IR, and the node that breaks it.
  struct Defect {
    Diag diag;
    NodeId at;
  };

  /// Whether a BlockEnd ends the scope of its block's arrays. It does until lowering has put a
  /// Release there.
  enum class Blocks : std::uint8_t { Ignored, EndArrays };

  explicit ControlFlow(const Function &function, Blocks blocks = Blocks::Ignored);

  /// The first broken rule that was found. If there is one, no other query may be made.
  [[nodiscard]] const std::optional<Defect> &defect() const { return firstDefect; }

  [[nodiscard]] bool isJumpTarget(NodeId id) const {
    return !facts.empty() && facts[id].firstJumpHere != NodeId::None;
  }

  /// The first later node that may not use `id`, or else the end of the function.
  [[nodiscard]] NodeId scopeEnd(NodeId id) const {
    return facts.empty() ? end : facts[id].scopeEnd;
  }
  [[nodiscard]] bool isInScope(NodeId definition, NodeId use) const {
    return definition < use && use < scopeEnd(definition);
  }

  /// All loops, from the last latch to the first, so that a loop comes before those inside it.
  [[nodiscard]] std::span<const Loop> loops() const { return allLoops; }
  /// These three give null if there is no such loop.
  [[nodiscard]] const Loop *innermostLoop(NodeId id) const;
  [[nodiscard]] const Loop *outermostLoopStartingAt(NodeId id) const;
  /// The outermost loop that holds `use` but not `definition`, whose value must therefore last
  /// through all its iterations. `use` must be in the scope of `definition`.
  [[nodiscard]] const Loop *outermostLoopBetween(NodeId definition, NodeId use) const;

  /// The conditional of which `id` is the branch, a store, the skip or the join. This is the only
  /// query that reads the function again, so the function must not have changed.
  [[nodiscard]] std::optional<Conditional> conditionalOf(NodeId id) const;

private:
  struct NodeFacts {
    NodeId firstJumpHere = NodeId::None;
    NodeId scopeEnd{};
    LoopId innermostLoop = LoopId::None;
    /// The header of the innermost loop that holds the node and starts before it.
    NodeId earlierHeader{};
  };

  bool fail(Diag diag, NodeId at);
  bool findJumpTargets();
  bool findLoops(Blocks blocks);
  LoopId addLoop(NodeId header, NodeId latch, LoopId parent);
  void endScopesAtJumpTargets();
  [[nodiscard]] std::optional<Conditional> conditionalAt(NodeId branch) const;
  [[nodiscard]] const Loop *find(LoopId id) const {
    return id == LoopId::None ? nullptr : &allLoops[id];
  }

  const IndexVector<NodeId, Node> &nodes;
  NodeId end;
  std::optional<Defect> firstDefect;
  IndexVector<LoopId, Loop> allLoops;
  std::vector<std::vector<LoopId>> loopsByDepth;
  /// Empty for straight-line code.
  IndexVector<NodeId, NodeFacts> facts;
};

} // namespace rpn
