// Simplifies each function in place. A forward pass folds constants and eliminates common
// subexpressions by value numbering: a node is replaced by an equal earlier one that is still in
// scope, and so dominates it. Dead code elimination then compacts the array of nodes.
#include "Basic/SmallBuffer.h"
#include "IR/ControlFlow.h"
#include "IR/Evaluate.h"
#include "Transform/Transforms.h"

#include <bit>

namespace rpn {
namespace {

class Simplifier {
public:
  Simplifier(const Module &module, Function &function)
      : module(module), function(function), nodes(function.nodes), renamed(nodes.size()) {}

  void run() {
    foldAndShare();
    removeDead();
  }

private:
  /// Overwrites a node that is to be deleted. Nothing uses it, so removeDead() drops it.
  static constexpr Node nothing{Op::Int, Type::Int};

  [[nodiscard]] bool cannotFail(const Node &check) const {
    return nodes[function.operands(check)[0]] == Node::ofInt(0);
  }
  [[nodiscard]] bool isPure(const Node &node) const {
    if (node.op != Op::Call)
      return node.info().behavior == Behavior::Pure;
    // A call with several results counts as impure: its Result nodes must directly follow it.
    const Function &callee = module.functions[node.callee()];
    return callee.kind == Function::Kind::PureExtern && callee.results.size() == 1;
  }

  /// Folds constants, and redirects the users of each node to an earlier node with the same value.
  /// A check is dropped if its condition is 0, or if an earlier check has tested that condition.
  void foldAndShare() {
    const ControlFlow flow(function);
    const std::size_t slots = std::bit_ceil(nodes.size() + nodes.size() / 4 + 1);
    SmallBuffer<NodeId, 256> buffer(slots);
    const std::span table(buffer.data(), slots);
    std::ranges::fill(table, NodeId::None);
    for (const NodeId id : nodes.ids()) {
      Node &node = nodes[id];
      for (NodeId &operand : function.mutableOperands(node))
        operand = renamed[operand];
      renamed[id] = id;
      if (node.op == Op::FailIf && cannotFail(node)) {
        node = nothing;
        continue;
      }
      if (node.op != Op::FailIf && !isPure(node))
        continue;
      if (isIdentity(node)) {
        renamed[id] = node.operand(0);
        continue;
      }
      if (const bool selects = node.op == Op::Select || node.op == Op::SelectInt;
          selects && nodes[node.operand(0)].isLiteral()) {
        renamed[id] = node.operand(nodes[node.operand(0)].bits() != 0 ? 1 : 2);
        continue;
      }
      foldConstant(node);
      std::size_t slot = hashOf(node) & (table.size() - 1);
      while (table[slot] != NodeId::None && !areEqual(nodes[table[slot]], node))
        slot = (slot + 1) & (table.size() - 1);
      if (table[slot] == NodeId::None || !flow.isInScope(table[slot], id)) {
        table[slot] = id;
      } else {
        renamed[id] = table[slot];
        node = nothing;
      }
    }
  }

  [[nodiscard]] bool isIdentity(const Node &node) const {
    const bool converts =
        node.op == Op::Cast || node.op == Op::ToFloat32 || node.info().expression == "a";
    return node.isAlias() || (converts && nodes[node.operand(0)].type == node.type);
  }

  void foldConstant(Node &node) const {
    const std::size_t arity = node.info().arity;
    if (arity == 0 || arity == variadic)
      return;
    std::array<Cell, 3> operands{};
    for (std::size_t i = 0; i < arity; ++i) {
      const Node &operand = nodes[node.operand(i)];
      if (!operand.isLiteral())
        return;
      operands[i] = operand.cell();
    }
    if (const auto value = fold(function, node, operands, module.wraps))
      node = Node::literal(*value, node.type);
  }

  /// The operands by which two Calls or two FailIfs are compared.
  [[nodiscard]] std::span<const NodeId> identifyingOperands(const Node &node) const {
    return node.op == Op::FailIf ? function.operands(node).first(1) : function.operands(node);
  }

  [[nodiscard]] std::size_t hashOf(const Node &node) const {
    auto hash = static_cast<std::uint64_t>(node.op);
    auto mix = [&](NodeId field) {
      hash = (std::rotl(hash, 23) ^ raw(field)) * 0x9E3779B97F4A7C15U;
    };
    if (node.info().arity == variadic)
      std::ranges::for_each(identifyingOperands(node), mix);
    else
      std::ranges::for_each(node.fields, mix);
    return hash >> 32;
  }

  [[nodiscard]] bool areEqual(const Node &a, const Node &b) const {
    if (a.op != b.op || a.info().arity != variadic)
      return a == b;
    return (a.op != Op::Call || a.callee() == b.callee()) &&
           std::ranges::equal(identifyingOperands(a), identifyingOperands(b));
  }

  [[nodiscard]] bool mustStay(const Node &node) const {
    if (hasFlag(node.op, op::BlockMarker))
      return false;
    return !isPure(node) && node.info().behavior != Behavior::Removable;
  }

  /// Marks the live nodes in a backward pass, and then moves them together.
  void removeDead() {
    IndexVector<NodeId, std::uint8_t> isLive(nodes.size());
    for (NodeId id = nodes.nextId(); id != NodeId{};) {
      id = id - 1;
      if (isLive[id] == 0 && !mustStay(nodes[id]))
        continue;
      isLive[id] = 1;
      for (const NodeId operand : function.operands(nodes[id]))
        isLive[operand] = 1;
    }
    NodeId next{};
    for (const NodeId id : nodes.ids()) {
      renamed[id] = next;
      next = next + isLive[id];
    }
    for (const NodeId id : nodes.ids()) {
      if (isLive[id] == 0)
        continue;
      // Copied first: reading a node whole just after changing its fields stalls the CPU.
      Node &node = nodes[renamed[id]] = nodes[id];
      for (NodeId &operand : function.mutableOperands(node))
        operand = renamed[operand];
      if (node.isJump())
        node = node.with(renamed[node.target()]);
      function.ranges[renamed[id]] = function.ranges[id];
    }
    nodes.resize(raw(next), {Op::Return});
    function.ranges.resize(raw(next));
  }

  const Module &module;
  Function &function;
  IndexVector<NodeId, Node> &nodes;
  IndexVector<NodeId, NodeId> renamed;
};

} // namespace

bool simplify(Module &module) {
  for (Function &function : module.functions)
    if (!function.isExtern())
      Simplifier(module, function).run();
  return true;
}

} // namespace rpn
