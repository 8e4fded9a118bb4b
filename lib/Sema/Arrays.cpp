// The actions for array literals, and for the built-ins over arrays.
#include "Sema/ArrayFunctions.h"
#include "Sema/Sema.h"

namespace rpn {

Operand Sema::arrayLiteral(std::span<const Operand> elements, SourceRange at) {
  Operand common{.type = elements.empty() ? floatType() : Type::Int, .isLiteral = true};
  for (const Operand &element : elements) {
    if (!number(element).isValid())
      return {at};
    common.type = commonType(common, element);
    common.isLiteral &= element.isLiteral || element.type == Type::Int;
  }
  std::vector<NodeId> nodes;
  nodes.reserve(elements.size());
  for (const Operand &element : elements)
    nodes.push_back(element.type == common.type ? element.node
                                                : cast(element, common.type, element.range));
  Operand made = result(build(at).add({Op::ArrayOf, arrayOf(common.type)}, nodes), at);
  made.isLiteral = common.isLiteral;
  return made;
}

/// The literal is not yet bound to a name, so its old node has no other use and can be overwritten.
std::optional<Operand> Sema::convertArrayLiteral(const Operand &value, Type type) {
  if (!isArray(value.type) || function().nodes[value.node].op != Op::ArrayOf ||
      !convertsTo({.type = elementOf(value.type), .isLiteral = value.isLiteral}, elementOf(type)))
    return std::nullopt;
  const std::span old = function().operands(function().nodes[value.node]);
  std::vector nodes(old.begin(), old.end());
  function().nodes[value.node] = Node::ofInt(0);
  for (NodeId &node : nodes)
    node = cast(result(node, function().ranges[node]), elementOf(type), value.range);
  return result(build(value.range).add({Op::ArrayOf, type}, nodes), value.range);
}

Operand Sema::applyCollective(const Collective &which, std::span<const Operand> arguments,
                              SourceRange at) {
  SourceRange extent = at;
  for (const Operand &argument : arguments)
    extent = extent.joinedWith(argument.range);
  if (!checkArgumentCount(arguments.size(), which.arity, at) ||
      !std::ranges::all_of(arguments, &Operand::isValid))
    return {extent};
  const bool takesEither = which.kind <= Collective::Max;
  const bool isOverArrays =
      takesEither ? isArray(arguments[0].type) : which.kind <= Collective::Interp;
  Operand value =
      isOverArrays ? applyToArrays(which, arguments, at) : applyToRows(which, arguments, at);
  value.range = extent;
  return value;
}

Operand Sema::applyToArrays(const Collective &which, std::span<const Operand> arguments,
                            SourceRange at) {
  const bool isOrdered = which.kind == Collective::Min || which.kind == Collective::Max;
  Operand common{.type = Type::Int, .isLiteral = true};
  std::vector<NodeId> nodes;
  for (const Operand &argument : arguments) {
    if (!(which.kind == Collective::Interp && nodes.empty() ? number(argument) : array(argument))
             .isValid())
      return {};
    if (holdsComplex(argument.type) && (isOrdered || which.kind == Collective::Interp)) {
      diagnostics.report(argument.range, Diag::NeedsReal, {quote(source.text(at))});
      return {};
    }
    const Type element = infoOf(argument.type).element;
    common.type = commonType(common, {.type = element, .isLiteral = argument.isLiteral});
    common.isLiteral &= argument.isLiteral || element == Type::Int;
    nodes.push_back(argument.node);
  }
  const bool divides = which.kind == Collective::Mean || which.kind == Collective::Interp;
  const Type type = divides && common.type == Type::Int ? floatType() : common.type;
  const FunctionId callee = addArrayFunction(which, arguments, type, at);
  NodeBuilder builder = build(at);
  checkArrayArguments(builder, which.kind, nodes);
  const NodeId wide = builder.call(callee, nodes, module.functions[callee].results);
  if (!isFloat(type))
    return result(builder.convert(wide, type), at);
  // The body's nodes are exempt from --check-finite. This conversion counts as the program's own
  // operation, so that the result is checked.
  return result(builder.add({type == Type::Float ? Op::ToFloat : Op::ToFloat32, type, {wide}}), at);
}

/// Adds the function for one use of a built-in. It computes in double even for single precision.
FunctionId Sema::addArrayFunction(const Collective &which, std::span<const Operand> arguments,
                                  Type type, SourceRange at) {
  const Type working = wideTypeOf(type);
  std::string name = std::string(which.word) + ' ' + std::to_string(module.functions.size());
  while (findFunction(intern(name)) != FunctionId::None)
    name += '_';
  Function made;
  made.name = intern(name);
  made.range = at;
  made.isGenerated = true;
  made.results = {{NameId::None, working, at}};
  NodeBuilder builder(made, at);
  builder.origin = Origin::Rule;
  std::vector<NodeId> params;
  for (const Operand &argument : arguments) {
    made.params.push_back(
        {intern(std::string_view("abc").substr(params.size(), 1)), argument.type});
    params.push_back(builder.param(params.size(), argument.type));
  }
  builder.returnValues(std::array{defineArrayFunction(builder, which.kind, params, working)});
  roomInFunction -= std::min<std::uint64_t>(roomInFunction, made.nodes.size());
  hasValidSignature.add(true);
  return module.functions.add(std::move(made));
}

} // namespace rpn
