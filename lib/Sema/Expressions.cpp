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
  const Operand tested = number(condition);
  const bool isDirect = tested.type == Type::Int || tested.type == Type::Float;
  const NodeId node = isDirect || !tested.isValid() ? tested.node : build(at).truth(tested.node);
  return build(at).branchIfFalse(node);
}

Operand Sema::constant(Value value, SourceRange at) {
  const NodeId node = value.type() == ValueType::Float
                          ? build(at).real(value.asFloat(), Type::Float)
                      : value.type() == ValueType::Int ? build(at).integer(value.asInt())
                                                       : build(at).constant(value);
  return result(node, at);
}

Operand Sema::literal(Value value, SourceRange at) {
  if (options.precision == Precision::Single) [[unlikely]] {
    const Type type = resolve(typeOf(value.type()));
    checkRange(value, type, at);
    std::array<Cell, 2> cells{};
    writeCells(value, type, cells.data());
    value = readCells(cells.data(), type);
  }
  Operand made = constant(value, at);
  made.isLiteral = true;
  return made;
}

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

Operand Sema::truth(const Operand &value) {
  if (value.isTruth || !number(value).isValid())
    return number(value);
  const std::array arguments{value, constant(toValue({}, partOf(value.type)), value.range)};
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

static bool raisesToReal(Op op) { return op == Op::Pow || op == Op::PowByReal; }
static bool negates(Op op) { return op == Op::NegInt || op == Op::Neg || op == Op::NegComplex; }

/// Folds a literal operand into a negation or a power: a negated literal becomes a new literal, and
/// a small whole exponent gives a Powi. Returns nothing if neither case applies.
std::optional<NodeId> Sema::applyToLiteral(Op op, std::span<const Operand> arguments,
                                           SourceRange at, SourceRange extent) {
  const Node last = function().nodes[arguments.back().node];
  const bool isPower = raisesToReal(op);
  if (!last.carries(Immediate::Literal))
    return std::nullopt;
  const double value = last.op == Op::Int ? static_cast<double>(last.bits()) : last.floatValue();
  if (isPower ? !detail::isMultipliedExponent(value) : last == Node::ofInt(INT64_MIN))
    return std::nullopt;
  if (isDisposableLiteral(arguments.back()))
    function().removeLast();
  if (!isPower)
    return build(extent).add(last.op == Op::Int     ? Node::ofInt(-last.bits())
                             : last.op == Op::Float ? Node::ofFloat(-value, last.type)
                                                    : Node::ofImaginary(-value, last.type));
  const Type type = infoOf(op).resultType(precisionFor(infoOf(op), arguments));
  const NodeId base = convert(arguments[0], type, {}).node;
  return build(at).power(base, static_cast<int>(value), type);
}

std::optional<Op> Sema::chooseOverload(Builtin builtin, std::span<const Operand> arguments,
                                       SourceRange at) {
  std::size_t refused = 0;
  for (const Op op : builtin.overloads()) {
    for (refused = 0; infoOf(op).accepts(refused, arguments[refused].type);)
      if (++refused == arguments.size())
        return op;
  }
  if ((builtin.has(Op::BitAnd) || builtin.has(Op::BitOr)) && isFloat(arguments[refused].type)) {
    diagnostics.report(arguments[refused].range, Diag::BitsOfFloat,
                       {quote(source.text(at)), builtin.has(Op::BitAnd) ? "'&&'" : "'||'"});
    return std::nullopt;
  }
  const Type wanted = infoOf(builtin.overloads().back()).operandType(refused, Type::Float);
  convert(arguments[refused], wanted, quote(source.text(at)));
  return std::nullopt;
}

NodeId Sema::addOperation(Op op, std::span<const Operand> arguments, SourceRange at) {
  const OpInfo &entry = infoOf(op);
  // Fast path: most operations take and give only doubles, and need no choice of precision.
  bool isPlain = entry.signature.back() == 'f';
  std::array<NodeId, 3> operands{};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    isPlain &= arguments[i].type == Type::Float && entry.isFloatOperand(i);
    operands[i] = arguments[i].node;
  }
  if (isPlain)
    return build(at).add({op, Type::Float, operands});
  const Type precision = precisionFor(entry, arguments);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Type type = entry.isFloatOperand(i) ? precision : entry.operandType(i, precision);
    if (arguments[i].type != type)
      operands[i] =
          entry.takesTruth(i) ? build(at).truth(operands[i]) : cast(arguments[i], type, at);
  }
  return build(at).add({op, entry.resultType(precision), operands});
}

/// Whether the value is a hexadecimal literal or the result of a shift.
bool Sema::looksLikeBits(const Operand &value) {
  const Op op = function().nodes[value.node].op;
  const std::string_view text = source.text(value.range);
  if (op == Op::Int)
    return text.find("0x") != std::string_view::npos || text.find("0X") != std::string_view::npos;
  return op == Op::Shl || op == Op::Shr;
}

Operand Sema::apply(Builtin builtin, std::span<const Operand> arguments, SourceRange at) {
  const OpInfo &shape = builtin.info();
  SourceRange extent = at;
  bool valid = arguments.size() == shape.arity;
  for (const Operand &argument : arguments) {
    extent = extent.joinedWith(argument.range);
    valid &= isNumber(argument.type) || number(argument).isValid();
  }
  if (!valid) {
    checkArgumentCount(arguments.size(), shape.arity, at);
    return {extent};
  }
  std::optional<Op> op = chooseOverload(builtin, arguments, at);
  if (!op)
    return {extent};
  if (op == Op::BitNot && arguments[0].isTruth) {
    diagnostics.report(at, Diag::ComplementOfTruth);
    return {extent};
  }
  if (op == Op::Pow && source.text(at) == "^" &&
      (looksLikeBits(arguments[0]) || looksLikeBits(arguments[1])))
    diagnostics.warn(at, Diag::CaretIsPower);
  if (op == Op::ToFloat && floatType() == Type::Float32)
    op = Op::ToFloat32;
  const std::optional<NodeId> special =
      raisesToReal(*op) || negates(*op) ? applyToLiteral(*op, arguments, at, extent) : std::nullopt;
  Operand value = result(special ? *special : addOperation(*op, arguments, at), extent);
  // The result of a conversion has a fixed type, so it no longer counts as a literal. Neither does
  // that of a select, to match a conditional.
  value.isLiteral = std::ranges::all_of(arguments, &Operand::isLiteral) && op != Op::ToFloat &&
                    op != Op::ToFloat32 && op != Op::ToComplex64 && op != Op::Select &&
                    op != Op::SelectComplex;
  if (op == Op::BitAnd || op == Op::BitOr || op == Op::BitXor)
    value.isTruth = std::ranges::all_of(arguments, &Operand::isTruth);
  return value;
}

Operand Sema::callBuiltin(Builtin builtin, std::span<const Operand> arguments, SourceRange at) {
  const bool fits = arguments.size() == builtin.info().arity;
  const auto longForm = fits ? std::nullopt : findLongForm(source.text(at));
  if (!longForm || arguments.size() == longForm->info().arity)
    return apply(longForm.value_or(builtin), arguments, at);
  diagnostics.report(at, Diag::ArgumentCount,
                     {quote(source.text(at)), "one or two arguments", arguments.size()});
  return {};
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
    const bool fits = argument.type == param.type || convertsTo(argument, param.type);
    const Operand passed =
        convert(argument, param.type, fits ? "" : "parameter " + quoted(param.name));
    adviseComplex(argument, param.type, "declare the parameter with ':complex'");
    if (!passed.isValid() && argument.isValid())
      diagnostics.report(param.range, Diag::DeclaredHere, {quoted(param.name)});
    nodes.push_back(passed.node);
  }
  const NodeId called = build(at).call(callee, nodes, signature.results);
  // An extern keeps its declared types whatever the precision, so its result may need a cast.
  const Type type = resolve(signature.resultType());
  return result(type == signature.resultType() ? called : build(at).cast(called, type), at);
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
  const NodeId stored =
      convert(value, element.type,
              value.type == element.type ? "" : "an element of " + describe(arrayOf(element.type)))
          .node;
  adviseComplex(value, element.type, "make the array with a complex value, as in array(n, 0j)");
  build(at).setElement(element.array(), element.position(), stored);
}

Conditional Sema::beginConditional(const Operand &condition, SourceRange at) {
  const NodeId variable = build(at).variable(Type::Int);
  return {variable, branchIfFalse(condition, at)};
}

void Sema::endFirstArm(Conditional &conditional, const Operand &value, SourceRange at) {
  conditional.firstArm = number(value);
  conditional.cast = build(at).cast(conditional.firstArm.node, conditional.firstArm.type);
  build(at).store(conditional.variable, conditional.cast);
  const NodeId branch = std::exchange(conditional.jump, build(at).jump());
  function().land(branch);
}

Operand Sema::endConditional(const Conditional &conditional, const Operand &value, SourceRange at) {
  const Operand &first = conditional.firstArm;
  const SourceRange extent = first.range.joinedWith(value.range);
  if (!number(value).isValid() || !first.isValid())
    return {extent};
  const Type type = commonType(first, value);
  function().nodes[conditional.variable].type = type;
  checkRange(first, type);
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
