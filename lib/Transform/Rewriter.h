// Copies a function's nodes to another while a transform adds its own between them.
#pragma once

#include "IR/Module.h"

namespace rpn {

class Rewriter {
public:
  /// The new function starts with the signature of `from`.
  explicit Rewriter(const Function &from)
      : from(from), to{from.name, from.kind, from.range, from.params, from.results, {}, {}, {}},
        values(from.nodes.size(), NodeId::None), labels(from.nodes.size(), NodeId::None) {}

  /// Old jumps to `id` will land on the next node added, and added nodes take the place of `id`.
  void startAt(NodeId id) {
    labels[id] = to.nodes.nextId();
    place = from.ranges[id];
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

  NodeId add(Node node) { return to.append(node, place); }
  NodeId add(Node node, std::span<const NodeId> list) { return to.append(node, list, place); }
  /// In place of the old call `id` and its Result nodes, calls a function that gives the same
  /// `results` and then `moreFloats` others. Result number i is the returned node plus i.
  NodeId addCall(NodeId id, FunctionId callee, std::span<const NodeId> arguments,
                 std::span<const Port> results, std::size_t moreFloats) {
    const NodeId call = values[id] = add(from.nodes[id].with(callee), arguments);
    for (std::size_t i = 1; i < results.size() + moreFloats; ++i)
      add(Node{Op::Result, i < results.size() ? results[i].type : Type::Float, {call}}.with(i));
    for (std::size_t i = 1; i < results.size(); ++i)
      values[id + i] = call + i;
    return call;
  }
  /// A jump whose target is an old node.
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
  SourceRange place = from.range;

private:
  IndexVector<NodeId, NodeId> labels;
  std::vector<NodeId> oldJumps;
  std::vector<NodeId> operands;
};

} // namespace rpn
