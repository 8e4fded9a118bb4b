// Forward mode: each active value, variable and array has a tangent for each direction.
#include "Derive/Derivation.h"
#include "Derive/Rules.h"
#include "IR/ArrayWrites.h"

namespace rpn {
namespace {

class Forward {
public:
  Forward(Derivation &derivation, FunctionId id, std::size_t passedDirections)
      : derivation(derivation), from(derivation.module.functions[id]),
        isActive(derivation.activity.nodes[id]), activeParams(derivation.activity.params[id]),
        rewriter(from), rules(rewriter), isSeeded(passedDirections == 0),
        directions(isSeeded ? activeParams.size() : passedDirections),
        rankOfParam(from.params.size()), firstTangent(from.nodes.size()),
        isUsed(from.nodes.size()) {
    std::size_t rank = 0;
    for (const std::size_t position : activeParams) {
      rankOfParam[position] = rank++;
      rewriter.to.params.insert(rewriter.to.params.end(), isSeeded ? 0 : directions,
                                {NameId::None, from.params[position].type});
    }
    rewriter.to.results = withDerivatives(from.results, directions);
    for (const Node &node : from.nodes)
      if (node.op != Op::Print && node.op != Op::BrFalse && node.op != Op::ShowStack &&
          node.type != Type::Int)
        for (const NodeId operand : from.operands(node))
          isUsed[operand] = true;
  }

  Function run() {
    tangents.assign(directions, zeroNode);
    for (std::size_t i = 0; &from == &derivation.module.main() && i < from.params.size(); ++i)
      if (derivation.activity.hasArrays && holdsFloats(from.params[i].type))
        zerosOfParam[i] = addZeros(rewriter.param(i, from.params[i].type));
    for (const NodeId id : from.nodes.ids()) {
      rewriter.startAt(id);
      visit(id, from.nodes[id]);
      derivation.checkSize(rewriter.to);
    }
    return rewriter.finish();
  }

private:
  /// Inactive nodes share the first entries of `tangents`, which are zeroNode.
  NodeId tangent(NodeId id, std::size_t direction) {
    return tangents[firstTangent[id] + direction];
  }
  NodeId addZeros(NodeId array) {
    const Type type = derivativeTypeOf(rewriter.typeOf(array));
    const NodeId length = rewriter.length(array);
    return rewriter.newArray(length, rewriter.real(0, elementOf(type)), type);
  }
  NodeId tangentNode(NodeId id, std::size_t direction) {
    if (isArray(from.nodes[id].type) && !isActive[id]) {
      const Node &root = from.nodes[rootOf(from, id)];
      const bool isKnown = root.op == Op::Param && zerosOfParam.contains(root.index());
      return isKnown ? zerosOfParam[root.index()] : addZeros(rewriter.values[id]);
    }
    return rules.materialize(tangent(id, direction), derivativeTypeOf(from.nodes[id].type));
  }

  template <class Make>
  void setTangents(NodeId id, Make make) {
    const std::size_t first = tangents.size();
    for (std::size_t direction = 0; direction < directions; ++direction)
      tangents.push_back(make(direction));
    firstTangent[id] = first;
  }

  void visit(NodeId id, const Node &node) {
    const auto operands = from.operands(node);
    if (node.op == Op::Return)
      return visitReturn(operands);
    if (isActive[id] && derivation.callsDefinedFunction(node))
      return visitCall(id, node);
    if (node.op == Op::Result && rewriter.values[id] != NodeId::None)
      return;
    rewriter.copy(id);
    if (node.op == Op::Call && isActive[id] && isUsed[id] && isFloat(node.type))
      derivation.refuseExtern(from, id);
    const bool writes = node.op == Op::Store || node.op == Op::SetElement;
    if (node.op == Op::Call || !isActive[writes ? operands[0] : id])
      return;
    if (node.op == Op::Param)
      setTangents(id, [&](std::size_t direction) { return paramTangent(node, direction); });
    else if (node.isAlias() || node.op == Op::Cast)
      firstTangent[id] = firstTangent[operands[0]];
    else if (node.info().computes() || node.op == Op::Powi)
      visitOperation(id, operands);
    else if (node.op == Op::RowMin || node.op == Op::RowMax)
      visitExtreme(id, node);
    else
      setTangents(id, [&](std::size_t direction) { return repeatOnTangents(node, direction); });
  }

  NodeId paramTangent(const Node &node, std::size_t direction) {
    // The top level may list a parameter more than once, and then has as many directions for it.
    if (isSeeded)
      return activeParams[direction] == node.index() ? rewriter.real(1, node.type) : zeroNode;
    const std::size_t rank = rankOfParam[node.index()];
    return rewriter.add(node.with(from.params.size() + rank * directions + direction));
  }

  /// A node that only moves values, such as a load or a store, or that sums them over rows, is
  /// repeated on their tangents. Lengths and indices stay as they are.
  NodeId repeatOnTangents(Node node, std::size_t direction) {
    if (node.op == Op::ArrayOf) {
      std::vector<NodeId> elements;
      for (const NodeId operand : from.operands(node))
        elements.push_back(tangentNode(operand, direction));
      return rewriter.add(node, elements);
    }
    for (NodeId &operand : std::span(node.fields).first(node.info().arity))
      operand = from.nodes[operand].type == Type::Int ? rewriter.values[operand]
                                                      : tangentNode(operand, direction);
    return rewriter.add(node.op == Op::Var ? node.with(NameId::None) : node);
  }

  /// The tangent of a minimum or a maximum is the mean of the tangents of the rows that attain it.
  void visitExtreme(NodeId id, const Node &node) {
    auto overRows = [&](NodeId value) { return rewriter.add({Op::RowSum, node.type, {value}}); };
    const NodeId isChosen =
        rewriter.add({Op::Eq, Type::Int, {rewriter.values[node.operand(0)], rewriter.values[id]}});
    const NodeId count = overRows(rewriter.cast(isChosen, node.type));
    const NodeId zero = rewriter.real(0, node.type);
    setTangents(id, [&](std::size_t direction) {
      const NodeId own = tangentNode(node.operand(0), direction);
      const NodeId total = overRows(rewriter.add({Op::Select, node.type, {isChosen, own, zero}}));
      return rewriter.add({Op::Div, node.type, {total, count}});
    });
  }

  void visitOperation(NodeId id, std::span<const NodeId> operands) {
    std::array<NodeId, 3> partials{};
    for (std::size_t i = 0; i < operands.size(); ++i)
      partials[i] = firstTangent[operands[i]] != 0 ? rules.partial(id, i) : zeroNode;
    setTangents(id, [&](std::size_t direction) {
      NodeId total = zeroNode;
      for (std::size_t i = 0; i < operands.size(); ++i)
        total = rules.sum(total, rules.product(tangent(operands[i], direction), partials[i], true));
      return total;
    });
  }

  [[nodiscard]] std::vector<NodeId> valuesOf(std::span<const NodeId> operands) const {
    std::vector<NodeId> values;
    for (const NodeId operand : operands)
      values.push_back(rewriter.values[operand]);
    return values;
  }

  void visitCall(NodeId id, const Node &node) {
    const auto operands = from.operands(node);
    std::vector<NodeId> arguments = valuesOf(operands);
    for (const std::size_t position : derivation.activity.params[node.callee()])
      for (std::size_t direction = 0; direction < directions; ++direction)
        arguments.push_back(tangentNode(operands[position], direction));
    const std::vector<Port> &results = derivation.module.functions[node.callee()].results;
    const NodeId call =
        rewriter.replaceCall(id, results.size(), derivation.tangentOf(node.callee(), directions),
                             arguments, withDerivatives(results, directions));
    for (std::size_t i = 0; i < results.size(); ++i)
      if (isFloat(results[i].type))
        setTangents(id + i, [&](std::size_t direction) {
          return call + (results.size() + i * directions + direction);
        });
  }

  void visitReturn(std::span<const NodeId> operands) {
    std::vector<NodeId> results = valuesOf(operands);
    for (const NodeId operand : operands)
      for (std::size_t direction = 0; direction < directions; ++direction)
        results.push_back(tangentNode(operand, direction));
    rewriter.returnValues(results);
  }

  Derivation &derivation;
  const Function &from;
  const IndexVector<NodeId, bool> &isActive;
  const std::vector<std::size_t> &activeParams;
  Rewriter rewriter;
  Rules rules;
  /// True for a Jacobian, in which each direction is the unit vector of one parameter. Otherwise
  /// the caller passes the tangents.
  bool isSeeded;
  std::size_t directions;
  std::vector<std::size_t> rankOfParam;
  IndexVector<NodeId, std::size_t> firstTangent;
  std::vector<NodeId> tangents;
  /// The arrays of zeros that serve as tangents, in every direction, of the top level's float array
  /// parameters.
  std::map<std::size_t, NodeId> zerosOfParam;
  /// Whether each node has a user that could pass a derivative on.
  IndexVector<NodeId, bool> isUsed;
};

} // namespace

Function deriveForward(Derivation &derivation, FunctionId id, std::size_t directions) {
  return Forward(derivation, id, directions).run();
}

} // namespace rpn
