#include "IR/Printer.h"

#include "Basic/Numbers.h"
#include "IR/Parts.h"
#include "rpn/detail/Rules.h"

namespace rpn {

std::string printName(std::string_view name) {
  const bool isPlain =
      !name.empty() && !detail::isDigit(name[0]) && std::ranges::all_of(name, [](char c) {
        const char lower = detail::toLower(c);
        return (lower >= 'a' && lower <= 'z') || detail::isDigit(c) || c == '_';
      });
  return isPlain ? std::string(name) : '`' + std::string(name) + '`';
}

std::string printString(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    switch (c) {
    case '"': quoted += "\\\""; break;
    case '\\': quoted += "\\\\"; break;
    case '\n': quoted += "\\n"; break;
    case '\t': quoted += "\\t"; break;
    default: quoted += c;
    }
  }
  return quoted + '"';
}

/// A piece has no name, and a replaced function shares its own, so their positions are added.
static std::string printFunctionName(const Module &module, const Function &function) {
  const bool isPiece = function.kind == Function::Kind::Piece;
  std::string name(isPiece ? "piece" : module.names[function.name]);
  if (isPiece || function.isReplaced)
    name += ' ' + std::to_string(&function - &module.main());
  return printName(name);
}

/// An immediate that comes before the operands.
static std::string printLeading(const Module &module, const Function &function, const Node &node) {
  switch (node.info().immediate) {
  case Immediate::Literal:
    return node.op == Op::Int
               ? std::to_string(node.bits())
               : formatFloatLiteral(printedFloat(
                     toValue(toCell(node.floatValue(), partOf(node.type)), partOf(node.type))));
  case Immediate::String: return printString(module.names[node.name()]);
  case Immediate::Name:
    return node.name() == NameId::None ? "" : printName(module.names[node.name()]);
  case Immediate::Param: {
    const Port &param = function.params[node.index()];
    if (param.name == NameId::None)
      return std::to_string(node.index());
    return printName(module.names[param.name]) +
           (param.part == Port::Part::Imaginary ? ", imag" : "");
  }
  case Immediate::Callee: return printFunctionName(module, module.functions[node.callee()]);
  case Immediate::Fault: return std::string(nameOf(node.fault()));
  case Immediate::None:
  case Immediate::Integer:
  case Immediate::Target: break;
  }
  return "";
}

std::string printNode(const Module &module, const Function &function, const Node &node,
                      const std::function<NodeId(NodeId)> &renumber) {
  std::string text(node.info().name);
  const char *separator = " ";
  auto add = [&](const std::string &item) { text += std::exchange(separator, ", ") + item; };
  if (const std::string leading = printLeading(module, function, node); !leading.empty())
    add(leading);
  for (const NodeId operand : function.operands(node))
    add('%' + std::to_string(raw(renumber(operand))));
  if (node.info().immediate == Immediate::Target)
    add('%' + std::to_string(raw(renumber(node.target()))));
  if (node.info().immediate == Immediate::Integer)
    add(std::to_string(node.integer()));
  if (node.type != Type::Void)
    text += " : " + std::string(nameOf(node.type));
  return text;
}

std::string_view nameOf(Port::Part part) {
  switch (part) {
  case Port::Part::Real: return "real";
  case Port::Part::Imaginary: return "imag";
  case Port::Part::Pairs: return "pairs";
  case Port::Part::Handle: return "handle";
  case Port::Part::Whole: break;
  }
  return "";
}

static std::string printPorts(const Module &module, std::span<const Port> ports) {
  std::string text;
  for (const Port &port : ports) {
    text += text.empty() ? "" : ", ";
    text += port.name == NameId::None ? "" : printName(module.names[port.name]) + ": ";
    text += nameOf(port.type);
    text += port.part == Port::Part::Whole ? "" : ' ' + std::string(nameOf(port.part));
  }
  return '(' + text + ')';
}

static int oldestVersionFor(const Module &module) {
  auto areOriginal = [](const auto &list) {
    return std::ranges::all_of(list, [](const auto &each) { return isOriginal(each.type); });
  };
  auto isNew = [](const Node &node) {
    return node.info().isExpanded() || isNewWord(node.info().word) ||
           (node.info().isInternal() && node.op != Op::Chain) || hasFlag(node.op, op::Version2);
  };
  if (hasArrayPorts(module.main()))
    return 2;
  for (const Function &function : module.functions)
    if (function.isGenerated || module.names[function.name].starts_with(version1DerivativePrefix) ||
        !areOriginal(function.params) || !areOriginal(function.results) ||
        !areOriginal(function.nodes) || hasSplitPorts(function) ||
        std::ranges::any_of(function.nodes, isNew))
      return 2;
  return 1;
}

std::string printModule(const Module &module) {
  std::string text = "irpn " + std::to_string(oldestVersionFor(module)) + '\n';
  text += module.wraps ? "option wrap\n" : "";
  text += module.checksFinite ? "option finite\n" : "";
  for (const Function &function : module.functions) {
    if (function.isUnreachable)
      continue;
    if (&function == &module.main())
      text += "\nprogram";
    else
      text += (function.isExtern()    ? "\nextern fn "
               : function.isGenerated ? "\nderived fn "
                                      : "\nfn ") +
              printFunctionName(module, function);
    text += printPorts(module, function.params) + " -> " + printPorts(module, function.results);
    text += '\n';
    for (const NodeId id : function.nodes.ids())
      text += '%' + std::to_string(raw(id)) + " = " +
              printNode(module, function, function.nodes[id]) + '\n';
  }
  return text;
}

} // namespace rpn
