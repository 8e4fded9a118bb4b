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

/// Outlining gives a piece no name, and a replaced function shares its name with a later one. Both
/// are told apart by appending their position in the module.
static std::string printFunctionName(const Module &module, const Function &function) {
  const bool isPiece = function.kind == Function::Kind::Piece && function.name == NameId::None;
  std::string name(isPiece ? "piece" : module.names[function.name]);
  if (isPiece || function.isReplaced)
    name += ' ' + std::to_string(&function - &module.main());
  return printName(name);
}

static std::string printLiteral(const Node &node) {
  if (node.op == Op::Int)
    return std::to_string(node.bits());
  const Type part = partOf(node.type);
  return formatFloatLiteral(printedFloat(toValue(toCell(node.floatValue(), part), part)));
}

/// Whether the parameter's name identifies it. An array result that has become a parameter may
/// share its name with an earlier parameter.
static bool isKnownByName(const Function &function, const Port &param) {
  return param.name != NameId::None &&
         (!isArray(param.type) ||
          &*std::ranges::find(function.params, param.name, &Port::name) == &param);
}

/// The text of the node's immediate if that precedes the operands, and otherwise empty.
static std::string printLeading(const Module &module, const Function &function, const Node &node) {
  switch (node.info().immediate) {
  case Immediate::Literal: return printLiteral(node);
  case Immediate::String: return printString(module.names[node.name()]);
  case Immediate::Name:
    return node.name() == NameId::None ? "" : printName(module.names[node.name()]);
  case Immediate::Param: {
    const Port &param = function.params[node.index()];
    if (!isKnownByName(function, param))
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
    text += port.part == Port::Part::Handle ? " of " + std::string(nameOf(port.array)) : "";
    text += port.isReadOnly ? " readonly" : "";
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
  for (const Function &function : module.functions) {
    if (function.isUnreachable)
      continue;
    if (function.isGenerated || module.names[function.name].starts_with(version1DerivativePrefix) ||
        !areOriginal(function.params) || !areOriginal(function.results) ||
        !areOriginal(function.nodes) || hasSplitPorts(function) ||
        std::ranges::any_of(function.nodes, isNew))
      return 2;
  }
  return 1;
}

static std::string printHeader(const Module &module) {
  using Level = Module::Level;
  std::string text =
      "irpn " +
      std::to_string(module.level == Level::Source ? oldestVersionFor(module) : irFormatVersion);
  text += module.level == Level::Source    ? "\n"
          : module.level == Level::Lowered ? " lowered\n"
                                           : " partly lowered\n";
  text += module.wraps ? "option wrap\n" : "";
  text += module.checksFinite ? "option finite\n" : "";
  for (std::size_t number = 0;
       const std::shared_ptr<const ConstantArray> &array : module.constantArrays) {
    text += "constant " + std::to_string(number++) + ": " +
            std::string(nameOf(arrayOf(array->element))) + " = [";
    for (std::size_t i = 0; i < array->length(); ++i)
      text += (i == 0 ? "" : ", ") + printLiteral(array->literalAt(i));
    text += "]\n";
  }
  return text;
}

/// The words before the name of a function other than the top level.
static std::string_view keywordsOf(const Function &function, bool isReleased) {
  if (function.isExtern())
    return function.kind == Function::Kind::PureExtern && !isReleased ? "pure extern fn "
                                                                      : "extern fn ";
  return function.kind == Function::Kind::Piece ? "outlined fn "
         : function.isGenerated                 ? "derived fn "
                                                : "fn ";
}

std::string printModule(const Module &module) {
  const bool isReleased = module.level == Module::Level::Source;
  std::string text = printHeader(module);
  for (const Function &function : module.functions) {
    if (function.isUnreachable)
      continue;
    text += '\n';
    text += &function == &module.main() ? "program"
                                        : std::string(keywordsOf(function, isReleased)) +
                                              printFunctionName(module, function);
    text += printPorts(module, function.params) + " -> " + printPorts(module, function.results);
    text += '\n';
    for (const NodeId id : function.nodes.ids()) {
      const Node &node = function.nodes[id];
      text += '%' + std::to_string(raw(id)) +
              (node.isProven && !isReleased ? " = proven " : " = ") +
              printNode(module, function, node) + '\n';
    }
  }
  return text;
}

} // namespace rpn
