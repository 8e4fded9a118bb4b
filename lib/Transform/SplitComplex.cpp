// Each complex value, variable, parameter and result becomes two reals. A complex array becomes a
// real array of twice the length, with the parts interleaved as in C.
#include "IR/Parts.h"
#include "Transform/Expander.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {
namespace {

class Splitter {
public:
  Splitter(Module &module, const Function &function)
      : module(module), from(function), rewriter(function), expander(rewriter, Type::Float),
        imaginaries(function.nodes.size(), NodeId::None) {
    rewriter.to.params = splitPorts(from.params);
    rewriter.to.results = splitPorts(from.results);
    std::size_t position = 0;
    for (const Port &param : from.params)
      paramPositions.push_back(std::exchange(position, position + cellsOf(param.type)));
  }

  /// Gives nothing once the function has more than `room` nodes.
  std::optional<Function> run(std::uint64_t room) {
    for (const NodeId id : from.nodes.ids()) {
      rewriter.startAt(id);
      visit(id, from.nodes[id]);
      if (rewriter.to.nodes.size() > room)
        return std::nullopt;
    }
    return rewriter.finish();
  }

private:
  [[nodiscard]] Parts partsOf(NodeId id) const { return {rewriter.values[id], imaginaries[id]}; }
  void define(NodeId id, Parts parts) {
    rewriter.values[id] = parts.real;
    imaginaries[id] = parts.imaginary;
  }

  void visit(NodeId id, const Node &node) {
    auto involvesComplex = [&](NodeId each) { return holdsComplex(from.nodes[each].type); };
    if (node.op == Op::Param)
      return visitParam(id, node);
    if (node.op == Op::Call)
      return visitCall(id, node);
    if (node.op == Op::Result)
      return;
    if (!involvesComplex(id) && !node.info().isComplex() &&
        std::ranges::none_of(from.operands(node), involvesComplex))
      rewriter.copy(id);
    else if (node.op == Op::ArrayOf)
      define(id, {rewriter.add({node.op, splitType(node.type)}, listOf(node))});
    else if (node.info().arity == variadic)
      rewriter.add(node, listOf(node));
    else if (isArray(node.type) ||
             (node.info().arity != 0 && isArray(from.nodes[node.operand(0)].type)))
      visitArray(id, node);
    else if (node.isAlias() || node.spansRows() || node.op == Op::Var || node.op == Op::Load ||
             node.op == Op::Store)
      define(id, {repeatOnPart(node, Port::Part::Real), repeatOnPart(node, Port::Part::Imaginary)});
    else
      visitOperation(id, node);
  }

  static Type splitType(Type type) {
    return isArray(type) ? arrayOf(partOf(elementOf(type))) : partOf(type);
  }

  void visitParam(NodeId id, const Node &node) {
    const std::size_t position = paramPositions[node.index()];
    rewriter.values[id] = rewriter.param(position, splitType(node.type));
    if (isComplex(node.type))
      imaginaries[id] = rewriter.param(position + 1, splitType(node.type));
  }

  std::vector<NodeId> listOf(const Node &node) {
    std::vector<NodeId> list;
    for (const NodeId operand : from.operands(node)) {
      const Parts parts = partsOf(operand);
      if (parts.isComplex() && (node.op == Op::Print || node.op == Op::ShowStack))
        list.push_back(rewriter.add({Op::Parts, Type::String}));
      list.push_back(parts.real);
      list.insert(list.end(), parts.isComplex() ? 1 : 0, parts.imaginary);
    }
    return list;
  }

  void visitCall(NodeId id, const Node &node) {
    const std::vector<Port> &results = module.functions[node.callee()].results;
    NodeId next = rewriter.call(node.callee(), listOf(node), splitPorts(results));
    for (std::size_t i = 0; i < results.size(); next = next + cellsOf(results[i++].type))
      define(id + i, {next, isComplex(results[i].type) ? next + 1 : NodeId::None});
  }

  NodeId repeatOnPart(Node node, Port::Part part) {
    node.type = partOf(node.type);
    for (NodeId &operand : std::span(node.fields).first(node.info().arity))
      operand = part == Port::Part::Imaginary && partsOf(operand).isComplex()
                    ? partsOf(operand).imaginary
                    : partsOf(operand).real;
    if (node.carries(Immediate::Name) && node.name() != NameId::None)
      node = node.with(module.names.intern(nameOfPart(module.names[node.name()], part)));
    return rewriter.add(node);
  }

  void visitArray(NodeId id, Node node) {
    const NodeId first = rewriter.values[node.operand(0)];
    if (node.isAlias()) {
      node.type = splitType(node.type);
      node.fields[0] = first;
      return define(id, {rewriter.add(node)});
    }
    if (node.op == Op::NewArray) {
      const Parts fill = partsOf(node.operand(1));
      return define(
          id, {rewriter.add(
                  {Op::NewPairArray, splitType(node.type), {first, fill.real, fill.imaginary}})});
    }
    const NodeId one = rewriter.integer(1);
    const NodeId length = rewriter.compute(Op::Shr, rewriter.length(first), one);
    if (node.op == Op::Length)
      return define(id, {length});
    Node index{Op::PairIndex, Type::Int, {rewriter.values[node.position()], length}};
    index.isProven = node.isProven;
    const NodeId real = rewriter.add(index);
    const NodeId imaginary = rewriter.add({Op::BitOr, Type::Int, {real, one}});
    if (node.op == Op::Element)
      return define(
          id, {rewriter.provenElement(first, real), rewriter.provenElement(first, imaginary)});
    rewriter.setProvenElement(first, real, partsOf(node.stored()).real);
    rewriter.setProvenElement(first, imaginary, partsOf(node.stored()).imaginary);
  }

  void visitOperation(NodeId id, const Node &node) {
    std::vector<Parts> operands;
    for (const NodeId operand : from.operands(node))
      operands.push_back(partsOf(operand));
    if (!Expander::onlyMovesParts(node))
      return define(id, expander.applyInDouble(node, operands));
    rewriter.origin = Origin::Rule;
    define(id, expander.apply(node, operands));
  }

  /// No function is replaced until all have been split, so a call sees its callee's unsplit ports.
  Module &module;
  const Function &from;
  Rewriter rewriter;
  Expander expander;
  /// The imaginary part of each old node. `rewriter.values` has the real parts.
  IndexVector<NodeId, NodeId> imaginaries;
  std::vector<std::size_t> paramPositions;
};

bool hasComplexValue(const Function &function) {
  auto holds = [](const Port &port) { return holdsComplex(port.type); };
  auto isComplex = [](const Node &node) {
    return holdsComplex(node.type) || node.info().isComplex();
  };
  return std::ranges::any_of(function.params, holds) ||
         std::ranges::any_of(function.results, holds) ||
         std::ranges::any_of(function.nodes, isComplex);
}

} // namespace

bool usesComplex(const Module &module) {
  return std::ranges::any_of(module.functions, hasComplexValue);
}

bool splitComplex(Module &module, std::uint64_t nodeLimit) {
  if (!usesComplex(module))
    return false;
  IndexVector<FunctionId, Function> split;
  std::uint64_t room = nodeLimit;
  for (const Function &function : module.functions) {
    std::optional<Function> made = Splitter(module, function).run(room);
    if (!made)
      throwError(Diag::TooManyNodes, {nodeLimit});
    room -= made->nodes.size();
    split.add(std::move(*made));
  }
  module.functions = std::move(split);
  return true;
}

} // namespace rpn
