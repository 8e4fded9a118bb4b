// Collects the record of one basic block, and keeps it short, since a tape's cost is its size.
//
// A tree of operations has one entry, at its root, which holds the derivatives of the root by the
// leaves. Repeated reads of an element count as one leaf, and elements whose indices differ by a
// constant share one recorded place. So `s += (x[i] - x[i - 1]^2)^2 + (1 - x[i - 1])^2` records two
// derivatives and one place.
#pragma once

#include "Derive/Rules.h"
#include "Derive/Tape.h"

namespace rpn::tape {

class BlockRecorder {
public:
  /// `blockOf` gives the block of each node, in any numbering.
  BlockRecorder(Rewriter &rewriter, const IndexVector<NodeId, bool> &isActive,
                const IndexVector<NodeId, std::uint32_t> &blockOf);

  /// Each active node goes to one of these three, in node order, once it has been copied. `numbers`
  /// go into the record.
  void add(NodeId id, std::initializer_list<NodeId> numbers = {});
  void addOperation(NodeId id);
  /// Adds an Element or a SetElement whose array has this `base`.
  void addAccess(NodeId id, NodeId base);

  /// Adds the block to `blocks` if it has entries, and starts a new one at `next`. Gives the
  /// finished block's record, which may be empty.
  std::vector<NodeId> finish(std::vector<Block> &blocks, NodeId next);

  static bool isOperation(const Node &node) {
    return node.info().computes() || node.op == Op::Powi || node.op == Op::Cast || node.isAlias();
  }

private:
  /// `factor` times `node`, or just `factor` if the node is None.
  struct Weight {
    double factor = 1;
    NodeId node = NodeId::None;
  };
  /// An index, as a node plus a constant.
  struct Index {
    NodeId root;
    std::int64_t offset;
  };

  [[nodiscard]] bool carries(NodeId id) const {
    return isActive[id] && isFloat(from.nodes[id].type);
  }
  [[nodiscard]] Index indexOf(NodeId position) const;
  NodeId materialize(Weight weight);
  Weight times(Weight weight, NodeId partial);
  std::map<NodeId, Weight> findWeightsOfLeaves(NodeId root);

  Rewriter &rewriter;
  const Function &from;
  const IndexVector<NodeId, bool> &isActive;
  Rules rules{rewriter};
  /// Whether each node is below the root of a tree: only one operation, in the same block, needs
  /// its derivative.
  IndexVector<NodeId, bool> isInTree;

  Block block{};
  std::vector<NodeId> record;
  /// Maps an array's base and Index::root to the position of a place in the record, and to the
  /// Index::offset of the access that recorded it.
  std::map<std::pair<NodeId, NodeId>, std::pair<std::size_t, std::int64_t>> places;
  /// The first read of each element since any element may last have changed. The key is the Entry's
  /// position and offset.
  std::map<std::pair<std::size_t, std::int64_t>, NodeId> firstReads;
  std::map<NodeId, NodeId> sameRead;
};

} // namespace rpn::tape
