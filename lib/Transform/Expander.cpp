#include "Transform/Expander.h"

#include "Basic/Lazy.h"
#include "IR/ControlFlow.h"
#include "Parse/Parse.h"
#include "rpn/detail/Rules.h"

namespace rpn {

namespace embedded {
extern const std::string_view complexText;
} // namespace embedded

namespace {

/// Complex.infix, read by the ordinary parser when it is first needed.
struct ComplexFormulas {
  ComplexFormulas() {
    for (const Function &function : module.functions)
      for (std::size_t entry = 0; entry < opTable.size(); ++entry)
        if (opTable[entry].isComplex() && opTable[entry].complexId == module.names[function.name])
          byOp[entry] = &function;
  }

  Module module = parse(Source("", embedded::complexText), {.syntax = Syntax::Infix});
  std::array<const Function *, opTable.size()> byOp{};
};

constinit Lazy<ComplexFormulas> lazyFormulas;

const ComplexFormulas &complexFormulas() {
  return lazyFormulas.get([] { return ComplexFormulas(); });
}

constinit std::array<Lazy<Function>, opTable.size()> opFormulas;

const Function &formulaFor(Op op) {
  if (!infoOf(op).isComplex())
    return opFormulas[static_cast<std::size_t>(op)].get(
        [&] { return parseOpFormula(infoOf(op), infoOf(op).formula); });
  const Function *formula = complexFormulas().byOp[static_cast<std::size_t>(op)];
  assert(formula && "a row of ComplexOps.def lacks its function in Complex.infix");
  return *formula;
}

} // namespace

Function parseOpFormula(const OpInfo &entry, std::string_view text) {
  std::vector<std::string> params{"a", "b", "c", "r"};
  for (std::size_t i = 0; i < entry.arity; ++i)
    params[i] += entry.isFloatOperand(i) ? "" : ":int";
  Surroundings surroundings;
  surroundings.isInternal = true;
  Module module =
      parse(Source("", text), {.params = params, .syntax = Syntax::Infix}, surroundings);
  return std::move(module.main());
}

// NOLINTBEGIN(misc-no-recursion): only as deep as our own formulas use each other.
Parts Expander::expand(const Function &formula, std::span<const Parts> arguments) {
  const ControlFlow flow(formula);
  IndexVector<NodeId, Parts> values(formula.nodes.size());
  std::vector<Parts> operands;
  for (const NodeId id : formula.nodes.ids()) {
    Node node = formula.nodes[id];
    node.type = node.type == Type::Float ? precision : node.type;
    operands.clear();
    for (const NodeId operand : formula.operands(node))
      operands.push_back(values[operand]);
    switch (node.op) {
    case Op::Param: values[id] = arguments[node.index()]; break;
    case Op::Var:
    case Op::BrFalse:
    case Op::Store:
    case Op::Jmp: break;
    case Op::Load: {
      const auto choice = flow.conditionalOf(id);
      assert(choice && "a formula has no variables of its own");
      values[id] = select(values[choice->condition].real, values[choice->thenValue],
                          values[choice->elseValue]);
      break;
    }
    case Op::Call:
      values[id] = expand(complexFormulas().module.functions[node.callee()], operands);
      break;
    case Op::Return: return operands[0];
    default: values[id] = apply(node, operands);
    }
  }
  unreachable("a function ends with Return");
}

bool Expander::onlyMovesParts(const Node &node) {
  return node.op == Op::Imaginary || node.op == Op::Cast || node.op == Op::Truth ||
         node.op == Op::MakeComplex || node.op == Op::RealOfReal || node.op == Op::RealPart ||
         node.op == Op::ImagPart || node.op == Op::SelectComplex;
}

Parts Expander::apply(Node node, std::span<const Parts> operands) {
  assert(node.info().behavior == Behavior::Pure);
  const Parts a = operands.empty() ? Parts() : operands[0];
  const Type part = partOf(node.type);
  if (node.op == Op::Float)
    return {builder.real(node.floatValue(), part)};
  if (node.op == Op::Imaginary)
    return {builder.real(0, part), builder.real(node.floatValue(), part)};
  if (node.op == Op::Cast && isComplex(node.type) && !a.isComplex())
    return {builder.convert(a.real, part), builder.real(0, part)};
  if (node.op == Op::Cast)
    return convert(a, part);
  if (node.op == Op::Truth && a.isComplex())
    return {
        builder.add({Op::BitOr, Type::Int, {builder.truth(a.real), builder.truth(a.imaginary)}})};
  if (node.op == Op::Powi && a.isComplex())
    return power(a, node.integer());
  if (node.isAlias())
    return a;
  if (node.op == Op::MakeComplex)
    return {a.real, operands[1].real};
  if (node.op == Op::RealOfReal || node.op == Op::RealPart || node.op == Op::ImagPart)
    return {node.op == Op::ImagPart ? a.imaginary : a.real};
  if (node.op == Op::SelectComplex)
    return select(a.real, operands[1], operands[2]);
  if (node.info().isExpanded())
    return expand(formulaFor(node.op), operands);
  for (std::size_t i = 0; i < operands.size(); ++i)
    node.fields[i] = operands[i].real;
  return {builder.add(node)};
}

Parts Expander::applyInDouble(Node node, std::span<Parts> operands) {
  assert(precision == Type::Float);
  const Origin origin = std::exchange(builder.origin, Origin::Rule);
  for (Parts &operand : operands)
    if (builder.typeOf(operand.real) != Type::Int)
      operand = convert(operand, Type::Float);
  Parts value = apply(node, operands);
  builder.origin = origin;
  const Type type = partOf(node.type);
  for (NodeId *part : {&value.real, &value.imaginary})
    if (type != Type::Int && *part != NodeId::None)
      *part = builder.add({type == Type::Float ? Op::ToFloat : Op::ToFloat32, type, {*part}});
  return value;
}

Parts Expander::convert(Parts number, Type part) {
  return {builder.convert(number.real, part),
          number.isComplex() ? builder.convert(number.imaginary, part) : NodeId::None};
}

Parts Expander::applyFormula(Op op, std::initializer_list<Parts> operands) {
  return expand(formulaFor(op), operands);
}

Parts Expander::select(NodeId condition, Parts first, Parts second) {
  const Type type = builder.typeOf(first.real);
  auto choose = [&](NodeId a, NodeId b) {
    return builder.add({type == Type::Int ? Op::SelectInt : Op::Select, type, {condition, a, b}});
  };
  return {choose(first.real, second.real),
          first.isComplex() ? choose(first.imaginary, second.imaginary) : NodeId::None};
}

/// A negative exponent inverts the base rather than the power, because the parts of a power that
/// overflows may be NaN.
Parts Expander::power(Parts base, int exponent) {
  const Parts one =
      exponent > 0 ? Parts() : Parts{builder.real(1, precision), builder.real(0, precision)};
  auto multiply = [&](Parts a, Parts b) { return applyFormula(Op::MulComplex, {a, b}); };
  auto divide = [&](Parts a, Parts b) { return applyFormula(Op::DivComplex, {a, b}); };
  return detail::multipliedPower(exponent < 0 ? divide(one, base) : base, std::abs(exponent), one,
                                 multiply, divide);
}
// NOLINTEND(misc-no-recursion)

} // namespace rpn
