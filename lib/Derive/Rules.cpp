#include "Derive/Rules.h"

#include "Basic/Lazy.h"
#include "Transform/Expander.h"
#include "rpn/detail/Rules.h"

#include <cmath>

namespace rpn {

static constinit std::array<std::array<Lazy<Function>, 3>, opTable.size()> rules;

/// The formula in Ops.def for the partial by operand `which`, parsed when it is first needed.
static const Function &ruleFor(Op op, std::size_t which) {
  return rules[static_cast<std::size_t>(op)][which].get([&] {
    const OpInfo &info = infoOf(op);
    return parseOpFormula(info,
                          info.partials[std::ranges::count(info.signature.substr(0, which), 'f')]);
  });
}

NodeId Rules::partial(NodeId id, std::size_t which) {
  const Node &node = rewriter.from.nodes[id];
  if (node.op == Op::Powi) {
    const int exponent = node.integer();
    const NodeId base = rewriter.values[node.operand(0)];
    if (exponent == 0)
      return zeroNode;
    const NodeId lower = exponent == 2 ? base
                         : exponent > -detail::maxMultipliedExponent
                             ? rewriter.power(base, exponent - 1, node.type)
                             : rewriter.add({Op::Div, node.type, {rewriter.values[id], base}});
    return product(rewriter.real(exponent, node.type), lower, false);
  }
  const Function &rule = ruleFor(node.op, which);
  if (rule.nodes.size() == 2 && rule.nodes.front().op == Op::Int)
    return rule.nodes.front().bits() == 0
               ? zeroNode
               : rewriter.real(static_cast<double>(rule.nodes.front().bits()), node.type);
  std::array<Parts, 4> arguments{};
  for (std::size_t i = 0; i < node.info().arity; ++i)
    arguments[i].real = rewriter.values[node.operand(i)];
  arguments[3].real = rewriter.values[id];
  const Origin origin = std::exchange(rewriter.origin, Origin::Rule);
  const NodeId result =
      rewriter.convert(Expander(rewriter, node.type).expand(rule, arguments).real, node.type);
  rewriter.origin = origin;
  return result;
}

NodeId Rules::combine(Op op, NodeId a, NodeId b) {
  const Type type = rewriter.typeOf(a) == rewriter.typeOf(b) ? rewriter.typeOf(a) : Type::Float;
  return rewriter.add({op, type, {rewriter.convert(a, type), rewriter.convert(b, type)}});
}

NodeId Rules::sum(NodeId a, NodeId b) {
  if (a == zeroNode || b == zeroNode)
    return a == zeroNode ? b : a;
  return combine(Op::Add, a, b);
}

NodeId Rules::product(NodeId a, NodeId b, bool isGuarded) {
  if (a == zeroNode || b == zeroNode)
    return zeroNode;
  for (const auto &[factor, other] : {std::pair(a, b), std::pair(b, a)}) {
    const Node known = rewriter.to.nodes[factor];
    if (known.op == Op::Float && known.floatValue() == 1)
      return other;
    if (known.op == Op::Float && known.floatValue() == -1)
      return rewriter.add({Op::Neg, rewriter.typeOf(other), {other}});
    isGuarded &= known.op != Op::Float || !std::isnormal(known.floatValue());
  }
  return combine(isGuarded ? Op::Chain : Op::Mul, a, b);
}

} // namespace rpn
