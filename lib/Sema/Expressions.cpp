// The actions that type expressions and append their nodes.
#include "Sema/Sema.h"

#include "rpn/detail/Rules.h"

namespace rpn {

void Sema::reportTooManyNodes(SourceRange at) {
  diagnostics.report(at, Diag::TooManyNodes, {options.limits.nodes});
  diagnostics.stop();
}

Operand Sema::result(NodeId node, SourceRange extent) {
  const Node &made = function().nodes[node];
  return {extent, node, made.type, made.info().givesTruth()};
}

NodeId Sema::branchIfFalse(const Operand &condition, SourceRange at) {
  return build(at).branchIfFalse(number(condition).node);
}

Operand Sema::literal(Value value, SourceRange at) { return result(build(at).constant(value), at); }

Operand Sema::string(std::string_view text, SourceRange at) {
  return result(build(at).string(intern(text)), at);
}

Operand Sema::number(const Operand &value) {
  if (isNumber(value.type))
    return value;
  if (value.type == Type::Void)
    diagnostics.report(value.range, Diag::NoValue);
  else if (value.type == Type::String)
    diagnostics.report(value.range, Diag::StringOutsidePrint);
  else if (value.isValid())
    diagnostics.report(value.range, Diag::NeedsNumber, {describe(value.type)});
  return {value.range};
}

Operand Sema::array(const Operand &value) {
  if (isArray(value.type) || !value.isValid())
    return value;
  diagnostics.report(value.range, Diag::NeedsArray, {"an array", describe(value.type)});
  return {value.range};
}

Operand Sema::convert(const Operand &value, Type type, std::string_view user) {
  if (value.type == type)
    return value;
  if (isArray(type)) {
    if (value.isValid())
      diagnostics.report(value.range, Diag::NeedsArray, {describe(type), describe(value.type)});
    return {value.range};
  }
  if (!number(value).isValid() || type == Type::Invalid)
    return {value.range};
  if (type == Type::Float)
    return result(build(value.range).cast(value.node, Type::Float), value.range);
  diagnostics.report(value.range, Diag::NeedsInt, {user});
  return {value.range};
}

Operand Sema::truth(const Operand &value) {
  if (value.isTruth || !number(value).isValid())
    return number(value);
  const std::array arguments{value, literal(toValue({}, value.type), value.range)};
  return apply(builtin<Op::Ne>, arguments, value.range);
}

bool Sema::checkArgumentCount(std::size_t given, std::size_t wanted, SourceRange at) {
  if (given != wanted)
    diagnostics.report(at, Diag::ArgumentCount,
                       {quote(source.text(at)), countOf(wanted, "argument"), given});
  return given == wanted;
}

bool Sema::isDisposableLiteral(const Operand &value) {
  return !value.isShared && value.node + 1 == function().nodes.nextId();
}

/// The two cases in which a literal is part of the operation: its sign, and a small exponent.
std::optional<Operand> Sema::applyToLiteral(Builtin builtin, std::span<const Operand> arguments,
                                            SourceRange at, SourceRange extent) {
  const Node last = function().nodes[arguments.back().node];
  if (!last.isLiteral())
    return std::nullopt;
  const double value = last.op == Op::Int ? static_cast<double>(last.bits()) : last.floatValue();
  const bool negates = builtin.has(Op::Neg) && (last.op == Op::Float || last.bits() != INT64_MIN);
  if (!negates && (!builtin.has(Op::Pow) || !detail::isMultipliedExponent(value)))
    return std::nullopt;
  if (isDisposableLiteral(arguments.back()))
    function().removeLast();
  if (negates)
    return literal(last.op == Op::Int ? Value(-last.bits()) : Value(-value), extent);
  const NodeId base = convert(arguments[0], Type::Float, {}).node;
  return result(build(at).power(base, static_cast<int>(value), Type::Float), extent);
}

std::optional<Op> Sema::chooseOverload(Builtin builtin, std::span<const Operand> arguments,
                                       SourceRange at) {
  std::size_t refused = 0;
  for (const Op op : builtin.overloads()) {
    for (refused = 0; infoOf(op).accepts(refused, arguments[refused].type);)
      if (++refused == arguments.size())
        return op;
  }
  const Type wanted = infoOf(builtin.overloads().back()).operandType(refused, Type::Float);
  convert(arguments[refused], wanted, quote(source.text(at)));
  return std::nullopt;
}

Operand Sema::apply(Builtin builtin, std::span<const Operand> arguments, SourceRange at) {
  const OpInfo &shape = builtin.info();
  SourceRange extent = at;
  bool valid = arguments.size() == shape.arity;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    extent = extent.joinedWith(arguments[i].range);
    valid &= isNumber(arguments[i].type) || number(arguments[i]).isValid();
  }
  if (!valid) {
    checkArgumentCount(arguments.size(), shape.arity, at);
    return {extent};
  }
  const std::optional<Op> op = chooseOverload(builtin, arguments, at);
  if (!op)
    return {extent};
  if (op == Op::BitNot && arguments[0].isTruth) {
    diagnostics.report(at, Diag::ComplementOfTruth);
    return {extent};
  }
  if (op == Op::NegInt || op == Op::Neg || op == Op::Pow)
    if (const auto special = applyToLiteral(builtin, arguments, at, extent))
      return *special;

  const OpInfo &info = infoOf(*op);
  Node node{*op, info.resultType(Type::Float)};
  bool allTruths = true;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Operand &argument = arguments[i];
    allTruths &= argument.isTruth;
    node.fields[i] = argument.node;
    if (argument.type != info.operandType(i, Type::Float))
      node.fields[i] = info.takesTruth(i)
                           ? build(at).truth(argument.node)
                           : build(at).cast(argument.node, info.operandType(i, Type::Float));
  }
  Operand value = result(build(at).add(node), extent);
  value.isTruth |= allTruths && (op == Op::BitAnd || op == Op::BitOr || op == Op::BitXor);
  return value;
}

Operand Sema::call(FunctionId callee, std::span<const Operand> arguments, SourceRange at) {
  const Function &signature = module.functions[callee];
  if (!hasValidSignature[callee])
    return {at};
  if (!checkArgumentCount(arguments.size(), signature.params.size(), at)) {
    diagnostics.report(signature.range, Diag::DeclaredHere, {quoted(signature.name)});
    return {at};
  }
  std::vector<NodeId> nodes;
  nodes.reserve(arguments.size());
  for (const Port &param : signature.params) {
    const Operand &argument = arguments[nodes.size()];
    const bool fits = argument.type == param.type || param.type == Type::Float;
    const Operand passed =
        convert(argument, param.type, fits ? "" : "parameter " + quoted(param.name));
    if (!passed.isValid() && argument.isValid())
      diagnostics.report(param.range, Diag::DeclaredHere, {quoted(param.name)});
    nodes.push_back(passed.node);
  }
  return result(build(at).call(callee, nodes, signature.results), at);
}

Operand Sema::print(std::span<const Operand> arguments, SourceRange at) {
  std::vector<NodeId> nodes;
  nodes.reserve(arguments.size());
  for (const Operand &argument : arguments)
    nodes.push_back(argument.type == Type::String ? argument.node : number(argument).node);
  return result(build(at).print(nodes), at);
}

Operand Sema::newArray(std::span<const Operand> arguments, SourceRange at) {
  if (arguments.size() != 1 && arguments.size() != 2) {
    diagnostics.report(at, Diag::ArgumentCount,
                       {"'array'", "one or two arguments", arguments.size()});
    return {at};
  }
  const Operand size = convert(arguments[0], Type::Int, "the length of an array");
  const Operand fill = arguments.size() == 2 ? number(arguments[1]) : literal(0.0, at);
  if (!fill.isValid())
    return {at};
  return result(build(at).newArray(size.node, fill.node, arrayOf(fill.type)), at);
}

Operand Sema::length(const Operand &value, SourceRange at) {
  return result(build(at).length(array(value).node), at);
}

Operand Sema::element(const Operand &value, const Operand &index, SourceRange at) {
  const bool isIndexable = array(value).isValid();
  const NodeId position = convert(index, Type::Int, "an index").node;
  if (!isIndexable)
    return {at};
  return result(build(at).element(value.node, position), at);
}

void Sema::setElement(Node element, const Operand &value, SourceRange at) {
  const NodeId stored = convert(value, element.type, "an element of an int[]").node;
  build(at).setElement(element.array(), element.position(), stored);
}

Conditional Sema::beginConditional(const Operand &condition, SourceRange at) {
  const NodeId variable = build(at).variable(Type::Int);
  return {variable, branchIfFalse(condition, at)};
}

void Sema::endFirstArm(Conditional &conditional, const Operand &value, SourceRange at) {
  conditional.firstArm = number(value);
  NodeId stored = conditional.firstArm.node;
  if (value.type == Type::Int)
    stored = conditional.cast = build(at).cast(stored, Type::Int);
  build(at).store(conditional.variable, stored);
  const NodeId branch = std::exchange(conditional.jump, build(at).jump());
  function().land(branch);
}

Operand Sema::endConditional(const Conditional &conditional, const Operand &value, SourceRange at) {
  const Operand &first = conditional.firstArm;
  const SourceRange extent = first.range.joinedWith(value.range);
  if (!number(value).isValid() || !first.isValid())
    return {extent};
  const Type type = first.type == value.type ? first.type : Type::Float;
  function().nodes[conditional.variable].type = type;
  if (conditional.cast != NodeId::None)
    function().nodes[conditional.cast].type = type;
  store(conditional.variable, value, at);
  function().land(conditional.jump);
  return {extent, load(conditional.variable, at).node, type, first.isTruth && value.isTruth};
}

Operand Sema::load(NodeId variable, SourceRange at) { return result(build(at).load(variable), at); }

void Sema::store(NodeId variable, const Operand &value, SourceRange at) {
  const NodeId stored = convert(value, function().nodes[variable].type, "the variable").node;
  build(at).store(variable, stored);
}

} // namespace rpn
