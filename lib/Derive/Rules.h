// The derivatives of single nodes, and sums and products that leave out what is known to be zero.
#pragma once

#include "Transform/Rewriter.h"

namespace rpn {

/// Stands in for the node of a derivative that is known to be zero everywhere.
inline constexpr NodeId zeroNode = NodeId::None;

class Rules {
public:
  explicit Rules(Rewriter &rewriter) : rewriter(rewriter) {}

  /// The derivative of the old node `id`, which has been copied, by its operand number `which`.
  NodeId partial(NodeId id, std::size_t which);

  /// Gives `value` as a node of `type`. For zeroNode, adds a literal 0.
  NodeId materialize(NodeId value, Type type) {
    return value == zeroNode ? rewriter.real(0, type) : rewriter.convert(value, type);
  }
  /// These two work in the wider precision of their operands.
  NodeId sum(NodeId a, NodeId b);
  /// With `isGuarded`, zero times anything is zero.
  NodeId product(NodeId a, NodeId b, bool isGuarded);

private:
  NodeId combine(Op op, NodeId a, NodeId b);

  Rewriter &rewriter;
};

} // namespace rpn
