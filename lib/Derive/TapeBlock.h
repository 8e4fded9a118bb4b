// Collects the record of one basic block, and keeps it short, since a tape costs what it weighs.
//
// A tree of operations has one entry, at its root, with the derivatives by its leaves already
// multiplied up. Reads of one element are one leaf, and elements a constant apart share one place.
// So `s += (x[i] - x[i - 1]^2)^2 + (1 - x[i - 1])^2` records two derivatives and one place.
#pragma once

#include "Derive/Rules.h"
#include "Derive/Tape.h"

namespace rpn::tape {

class BlockRecorder {
public:
  /// `blockOf` numbers the blocks in any way.
  BlockRecorder(Rewriter &rewriter, const IndexVector<NodeId, bool> &isActive,
                const IndexVector<NodeId, std::uint32_t> &blockOf);

  /// These take the active nodes in their order, each once it has been copied. `numbers` go into
  /// the record.
  void add(NodeId id, std::initializer_list<NodeId> numbers = {});
  void addOperation(NodeId id);
  /// An Element or a SetElement, of an array with this base.
  void addAccess(NodeId id, NodeId base);

  /// Adds the block to `blocks` if it has entries, and gives its record, which may be empty.
  std::vector<NodeId> finish(std::vector<Block> &blocks, NodeId next);

  static bool isOperation(const Node &node) {
    return node.info().computes() || node.op == Op::Powi || node.op == Op::Cast || node.isAlias();
  }

private:
  /// A constant times a node, if there is one.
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
  /// Nothing but one operation of the same block uses its derivative.
  IndexVector<NodeId, bool> isInTree;

  Block block{};
  std::vector<NodeId> record;
  /// For a base and the root of an index: the position in the record, and the offset of that place.
  std::map<std::pair<NodeId, NodeId>, std::pair<std::size_t, std::int64_t>> places;
  /// By position and offset, since any element may last have changed.
  std::map<std::pair<std::size_t, std::int64_t>, NodeId> firstReads;
  std::map<NodeId, NodeId> sameRead;
};

} // namespace rpn::tape
