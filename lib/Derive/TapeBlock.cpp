#include "Derive/TapeBlock.h"

#include "IR/ArrayWrites.h"

#include <cmath>
#include <utility>

namespace rpn::tape {

BlockRecorder::BlockRecorder(Rewriter &rewriter, const IndexVector<NodeId, bool> &isActive,
                             const IndexVector<NodeId, std::uint32_t> &blockOf)
    : rewriter(rewriter), from(rewriter.from), isActive(isActive), isInTree(from.nodes.size()) {
  IndexVector<NodeId, bool> isUsed(from.nodes.size());
  for (const NodeId id : from.nodes.ids()) {
    const Node &user = from.nodes[id];
    if (isOperation(user) && !carries(id))
      continue;
    for (const NodeId operand : from.operands(user)) {
      isInTree[operand] = !isUsed[operand] && isOperation(user) && blockOf[operand] == blockOf[id];
      isUsed[operand] = true;
    }
  }
}

void BlockRecorder::add(NodeId id, std::initializer_list<NodeId> numbers) {
  // Earlier reads may be stale: a new array can reuse the places of a dead one, and a call can
  // write to an array.
  if (const Op op = from.nodes[id].op; op != Op::Load && op != Op::Store && op != Op::Var)
    firstReads.clear();
  block.entries.push_back({id, {}, record.size()});
  record.insert(record.end(), numbers);
}

BlockRecorder::Index BlockRecorder::indexOf(NodeId position) const {
  const NodeId root = rootOf(from, position);
  const Node &node = from.nodes[root];
  if (node.op != Op::AddInt && node.op != Op::SubInt)
    return {root, 0};
  const Node &step = from.nodes[node.operand(1)];
  if (step.op != Op::Int || !std::in_range<std::int32_t>(step.bits()))
    return {root, 0};
  return {rootOf(from, node.operand(0)), node.op == Op::AddInt ? step.bits() : -step.bits()};
}

void BlockRecorder::addAccess(NodeId id, NodeId base) {
  const Node &node = from.nodes[id];
  const auto [root, offset] = indexOf(node.position());
  const auto [place, isNew] = places.try_emplace({base, root}, record.size(), offset);
  if (isNew)
    record.push_back(rewriter.compute(Op::AddInt, base, rewriter.values[node.position()]));
  const Entry entry{id, {}, place->second.first, offset - place->second.second};
  if (node.op == Op::SetElement) {
    firstReads.clear();
  } else if (const auto [first, isFirst] =
                 firstReads.try_emplace({entry.position, entry.offset}, id);
             !isFirst && isInTree[id]) {
    sameRead[id] = first->second;
    return;
  }
  block.entries.push_back(entry);
}

NodeId BlockRecorder::materialize(Weight weight) {
  const NodeId factor = rewriter.real(weight.factor, Type::Float);
  return weight.node == NodeId::None ? factor : rules.product(weight.node, factor, false);
}

BlockRecorder::Weight BlockRecorder::times(Weight weight, NodeId partial) {
  Node known = rewriter.to.nodes[rootOf(rewriter.to, partial)];
  if (known.op == Op::Cast && known.type == Type::Float)
    known = rewriter.to.nodes[rootOf(rewriter.to, known.operand(0))];
  if (known.isLiteral())
    if (const double factor = weight.factor * toValue(known.cell(), known.type).asFloat();
        std::isnormal(factor))
      return {factor, weight.node};
  const NodeId wide = rewriter.convert(partial, Type::Float);
  return {weight.factor,
          weight.node == NodeId::None ? wide : rules.product(weight.node, wide, true)};
}

std::map<NodeId, BlockRecorder::Weight> BlockRecorder::findWeightsOfLeaves(NodeId root) {
  std::map<NodeId, Weight> leaves;
  for (std::vector<std::pair<NodeId, Weight>> left{{root, {}}}; !left.empty();) {
    const auto [id, weight] = left.back();
    left.pop_back();
    const Node &node = from.nodes[id];
    if (id != root && !(isInTree[id] && isOperation(node))) {
      const auto same = sameRead.find(id);
      const auto [leaf, isNew] =
          leaves.try_emplace(same == sameRead.end() ? id : same->second, weight);
      if (!isNew) {
        const NodeId before = materialize(leaf->second);
        leaf->second = {1, rules.sum(before, materialize(weight))};
      }
      continue;
    }
    for (std::size_t i = 0; i < node.info().arity; ++i) {
      if (!carries(node.operand(i)))
        continue;
      if (node.isAlias() || node.op == Op::Cast)
        left.emplace_back(node.operand(i), weight);
      else if (const NodeId partial = rules.partial(id, i); partial != zeroNode)
        left.emplace_back(node.operand(i), times(weight, partial));
    }
  }
  return leaves;
}

void BlockRecorder::addOperation(NodeId id) {
  if (isInTree[id])
    return;
  Entry entry{id};
  const Origin origin = std::exchange(rewriter.origin, Origin::Rule);
  for (const auto &[leaf, weight] : findWeightsOfLeaves(id)) {
    entry.partials.push_back({leaf, std::nullopt, weight.factor});
    if (weight.node == NodeId::None)
      continue;
    entry.partials.back().position = record.size();
    record.push_back(weight.node);
  }
  rewriter.origin = origin;
  block.entries.push_back(std::move(entry));
}

std::vector<NodeId> BlockRecorder::finish(std::vector<Block> &blocks, NodeId next) {
  if (!block.entries.empty()) {
    record.push_back(rewriter.integer(std::ssize(blocks) + 1));
    block.size = record.size();
    blocks.push_back(std::move(block));
  }
  block = {next};
  places.clear();
  firstReads.clear();
  sameRead.clear();
  return std::exchange(record, {});
}

} // namespace rpn::tape
