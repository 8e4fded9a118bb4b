// Copies a function's nodes to another while a transform adds its own between them.
#pragma once

#include "IR/NodeBuilder.h"

namespace rpn {

class Rewriter : public NodeBuilder {
public:
  /// The new function starts with the signature of `from`.
  explicit Rewriter(const Function &from)
      : NodeBuilder(to, from.range), from(from),
        to{from.name, from.kind, from.range, from.params, from.results, {}, {}, {}},
        values(from.nodes.size(), NodeId::None), labels(from.nodes.size(), NodeId::None) {
    to.isGenerated = from.isGenerated;
    to.isReplaced = from.isReplaced;
    to.isUnreachable = from.isUnreachable;
    to.native = from.native;
  }

  /// Old jumps to `id` will land on the next node added. Also calls attributeTo().
  void startAt(NodeId id) {
    labels[id] = to.nodes.nextId();
    attributeTo(id);
  }
  /// Nodes added from now on get the source range and the origin of the old node `id`.
  void attributeTo(NodeId id) {
    place = from.ranges[id];
    origin = from.nodes[id].origin;
  }

  /// Copies an old node with its operands and target translated.
  NodeId copy(NodeId id) {
    Node node = from.nodes[id];
    operands.clear();
    for (const NodeId operand : from.operands(node))
      operands.push_back(values[operand]);
    if (node.info().arity == variadic)
      return values[id] = add(node, operands);
    std::ranges::copy(operands, node.fields.begin());
    return values[id] = node.isJump() ? addOldJump(node) : add(node);
  }

  /// Replaces the old call `id`, which has `count` results, by a call of `callee`, whose `results`
  /// start with those `count`. Result number i is the returned node plus i.
  NodeId replaceCall(NodeId id, std::size_t count, FunctionId callee,
                     std::span<const NodeId> arguments, std::span<const Port> results) {
    const NodeId first = values[id] = call(callee, arguments, results);
    for (std::size_t i = 1; i < count; ++i)
      values[id + i] = first + i;
    return first;
  }
  /// Adds a jump whose target is an old node. finish() translates the target.
  NodeId addOldJump(Node jump) { return oldJumps.emplace_back(add(jump)); }

  Function finish() {
    for (const NodeId jump : oldJumps)
      to.nodes[jump] = to.nodes[jump].with(labels[to.nodes[jump].target()]);
    return std::move(to);
  }

  const Function &from;
  Function to;
  /// The new node that holds the value of each old one.
  IndexVector<NodeId, NodeId> values;

private:
  IndexVector<NodeId, NodeId> labels;
  std::vector<NodeId> oldJumps;
  std::vector<NodeId> operands;
};

} // namespace rpn
