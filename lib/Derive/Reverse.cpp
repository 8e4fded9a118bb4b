// Reverse mode without a tape, for functions in which each node runs at most once. The copy of each
// node also computes its partials, and a sweep from the last node to the first applies the chain
// rule to them.
//
// The sweep has no branches. A node in an arm keeps its partials in variables, which stay zero if
// the arm is not taken.
#include "Derive/Derivation.h"
#include "Derive/Rules.h"
#include "IR/ControlFlow.h"

namespace rpn {
namespace {

class Reverse {
public:
  Reverse(Derivation &derivation, FunctionId id)
      : derivation(derivation), from(derivation.module.functions[id]),
        isActive(derivation.activity.nodes[id]), activeParams(derivation.activity.params[id]),
        rewriter(from), rules(rewriter), isInArm(from.nodes.size()) {
    const ControlFlow flow(from);
    for (const NodeId each : from.nodes.ids()) {
      const Op op = from.nodes[each].op;
      isInArm[each] = returnsEarly || flow.scopeEnd(each) != from.nodes.nextId();
      returnsEarly |= op == Op::Return && each + 1 != from.nodes.nextId();
    }
    rewriter.to.results = withDerivatives(from.results, activeParams.size());
  }

  Function run() {
    rewriter.place = from.ranges.front();
    for (const NodeId id : from.nodes.ids())
      if (isInArm[id] || from.nodes[id].op == Op::Return)
        for (std::size_t count = mostEdges(id); count != 0; --count)
          spareVariables.push_back(rewriter.variable(Type::Float));
    for (std::size_t i = 0; returnsEarly && i < from.results.size(); ++i)
      results.push_back(rewriter.variable(from.results[i].type));

    for (const NodeId id : from.nodes.ids()) {
      rewriter.startAt(id);
      visit(id, from.nodes[id]);
      derivation.checkSize(rewriter.to);
    }
    for (const NodeId jump : returns)
      rewriter.to.land(jump);
    for (std::size_t i = 0; returnsEarly && i < results.size(); ++i)
      results[i] = rewriter.load(results[i]);
    for (Edge &edge : edges)
      if (edge.isKept)
        edge.weight = rewriter.load(edge.weight);
    for (std::size_t result = 0; result < from.results.size(); ++result)
      sweep(result);
    rewriter.returnValues(results);
    return rewriter.finish();
  }

private:
  /// The derivative of the old node `user` by the old node `used` is the new node `weight`.
  struct Edge {
    enum class Kind : std::uint8_t {
      Plain,
      /// `user` is a variable, and the weight says whether the store ran.
      Store,
      /// `user` is the number of a result, and the weight says whether this Return ran.
      Return,
      /// `user` calls an extern, whose derivative is unknown. An error if the sweep needs it.
      Extern,
    };
    NodeId user;
    NodeId used;
    NodeId weight;
    Kind kind;
    /// Whether the weight is kept in a variable. `weight` names that variable until it is loaded,
    /// just before the sweeps.
    bool isKept = false;
  };

  [[nodiscard]] bool carries(NodeId id) const {
    return isActive[id] && isFloat(from.nodes[id].type);
  }

  /// The literal 1, in the type of the old node `id`.
  NodeId one(NodeId id) { return rewriter.real(1, from.nodes[id].type); }

  [[nodiscard]] std::size_t mostEdges(NodeId id) const {
    const Node &node = from.nodes[id];
    if (node.op == Op::Store)
      return carries(node.operand(0)) ? 1 : 0;
    if (node.op == Op::Return ? !returnsEarly
                              : !isActive[id] || node.isAlias() || node.op == Op::Load)
      return 0;
    const std::size_t count = std::ranges::count_if(
        from.operands(node), [&](NodeId operand) { return carries(operand); });
    return count *
           (node.op == Op::Call ? derivation.module.functions[node.callee()].results.size() : 1);
  }

  void record(Edge edge, bool mayNotRun) {
    if (edge.weight == zeroNode)
      return;
    // Nothing flows back into a node that did not run, so a constant weight needs no variable.
    const Node weight = rewriter.to.nodes[edge.weight];
    if (mayNotRun && edge.kind == Edge::Kind::Plain && weight.isLiteral()) {
      constantsInArms.emplace_back(edges.size(), weight);
    } else if (mayNotRun) {
      rewriter.to.nodes[spareVariables.back()].type = weight.type;
      rewriter.store(spareVariables.back(), edge.weight);
      edge.weight = spareVariables.back();
      edge.isKept = true;
      spareVariables.pop_back();
    }
    edges.push_back(edge);
  }

  void visit(NodeId id, const Node &node) {
    using enum Edge::Kind;
    const auto operands = from.operands(node);
    if (node.op == Op::Return)
      return visitReturn(operands);
    if (isActive[id] && derivation.callsDefinedFunction(node))
      return visitCall(id, node);
    if (node.op == Op::Result && rewriter.values[id] != NodeId::None)
      return;
    rewriter.copy(id);
    if (node.op == Op::Store && carries(operands[0]))
      record({operands[0], operands[1], one(operands[1]), Store}, isInArm[id]);
    if (!carries(id) || node.op == Op::Var)
      return;
    if (node.op == Op::Param)
      paramNodes.push_back(id);
    else if (node.op == Op::Call)
      edges.push_back({id, id, zeroNode, Extern});
    const bool isOperation = node.info().computes() || node.op == Op::Powi;
    for (std::size_t i = 0; node.op != Op::Call && i < operands.size(); ++i)
      if (carries(operands[i]))
        record({id, operands[i], isOperation ? rules.partial(id, i) : one(id), Plain}, isInArm[id]);
  }

  void visitCall(NodeId id, const Node &node) {
    const auto operands = from.operands(node);
    std::vector<NodeId> arguments;
    for (const NodeId operand : operands)
      arguments.push_back(rewriter.values[operand]);
    const std::vector<Port> &ports = derivation.module.functions[node.callee()].results;
    const std::vector<std::size_t> &by = derivation.activity.params[node.callee()];
    NodeId weight = rewriter.replaceCall(id, ports.size(), derivation.jacobianOf(node.callee()),
                                         arguments, withDerivatives(ports, by.size())) +
                    ports.size();
    for (std::size_t result = 0; result < ports.size(); ++result) {
      for (const std::size_t position : by) {
        if (carries(operands[position]))
          record({id + result, operands[position], weight, Edge::Kind::Plain}, isInArm[id]);
        ++weight;
      }
    }
  }

  void visitReturn(std::span<const NodeId> operands) {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (returnsEarly)
        rewriter.store(results[i], rewriter.values[operands[i]]);
      else
        results.push_back(rewriter.values[operands[i]]);
      if (carries(operands[i]))
        record({NodeId{} + i, operands[i], one(operands[i]), Edge::Kind::Return}, returnsEarly);
    }
    if (returnsEarly)
      returns.push_back(rewriter.jump());
  }

  void sweep(std::size_t result) {
    for (const auto &[index, literal] : std::exchange(constantsInArms, {}))
      edges[index].weight = rewriter.add(literal);
    IndexVector<NodeId, NodeId> adjoints(from.nodes.size(), zeroNode);
    for (std::size_t i = edges.size(); i-- > 0;) {
      const Edge &edge = edges[i];
      if (edge.kind == Edge::Kind::Return) {
        if (raw(edge.user) == result)
          adjoints[edge.used] = rules.sum(adjoints[edge.used], edge.weight);
        continue;
      }
      const NodeId adjoint = adjoints[edge.user];
      if (adjoint == zeroNode)
        continue;
      if (edge.kind == Edge::Kind::Extern)
        derivation.refuseExtern(from, edge.user);
      rewriter.attributeTo(edge.user);
      adjoints[edge.used] =
          rules.sum(adjoints[edge.used], rules.product(adjoint, edge.weight, true));
      // If the store ran, the value that it overwrote gets no adjoint from later loads.
      if (edge.kind == Edge::Kind::Store)
        adjoints[edge.user] = edge.isKept ? keepUnless(edge.weight, adjoint) : zeroNode;
      derivation.checkSize(rewriter.to);
    }
    std::vector<NodeId> byParam(from.params.size(), zeroNode);
    for (const NodeId param : paramNodes) {
      NodeId &total = byParam[from.nodes[param].index()];
      total = rules.sum(total, adjoints[param]);
    }
    for (const std::size_t position : activeParams)
      results.push_back(
          rules.materialize(byParam[position], derivativeTypeOf(from.results[result].type)));
  }

  NodeId keepUnless(NodeId flag, NodeId value) {
    const NodeId isSet = rewriter.truth(flag);
    const Type type = rewriter.typeOf(value);
    return rewriter.add({Op::Select, type, {isSet, rewriter.real(0, type), value}});
  }

  Derivation &derivation;
  const Function &from;
  const IndexVector<NodeId, bool> &isActive;
  const std::vector<std::size_t> &activeParams;
  Rewriter rewriter;
  Rules rules;
  IndexVector<NodeId, bool> isInArm;
  bool returnsEarly = false;

  std::vector<Edge> edges;
  /// Edges whose weight is a literal in an arm, where it is out of scope for the sweeps. The first
  /// sweep adds a copy of each literal.
  std::vector<std::pair<std::size_t, Node>> constantsInArms;
  std::vector<NodeId> spareVariables;
  std::vector<NodeId> paramNodes;
  std::vector<NodeId> results;
  std::vector<NodeId> returns;
};

} // namespace

bool canReverse(const Derivation &derivation, FunctionId id) {
  const Function &function = derivation.module.functions[id];
  for (const NodeId each : function.nodes.ids())
    if ((isArray(function.nodes[each].type) || function.nodes[each].spansRows()) &&
        derivation.activity.nodes[id][each])
      return false;
  return std::ranges::none_of(function.results, isArray, &Port::type) &&
         ControlFlow(function).loops().empty();
}

Function deriveReverse(Derivation &derivation, FunctionId id) {
  return Reverse(derivation, id).run();
}

} // namespace rpn
