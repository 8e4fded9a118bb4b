#include "Emit/CFunction.h"

#include "Basic/Numbers.h"
#include "Emit/CInterface.h"
#include "Emit/CNames.h"
#include "IR/ControlFlow.h"
#include "IR/Parts.h"
#include "Runtime/Site.h"
#include "rpn/detail/Rules.h"

#include <cmath>

namespace rpn {

std::string cString(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '\n')
      literal += "\\n";
    else if (c == '"' || c == '\\' || c == '?') // Two question marks could start a trigraph.
      literal += {'\\', c};
    else if (byte >= ' ' && byte < 0x7F)
      literal += c;
    else
      literal += {'\\', "0123"[byte >> 6], "01234567"[byte >> 3 & 7], "01234567"[byte & 7]};
  }
  return literal + '"';
}

std::string cMemberFor(Type type) {
  return isNumber(type) ? std::string{'.', infoOf(type).letter} : ".pointer";
}

std::string joinWithCommas(const std::vector<std::string> &items) {
  std::string text;
  for (const std::string &item : items)
    text += (text.empty() ? "" : ", ") + item;
  return text;
}

std::string CUnit::nameOf(FunctionId id) const {
  if (id == FunctionId::Main)
    return "rpn_program";
  const std::string name(module.names[module.functions[id].name]);
  return "rpn_fn_" +
         (isCIdentifier(name) && !module.functions[id].isReplaced ? name : std::to_string(raw(id)));
}

std::string cNameOf(Argument argument) {
  switch (argument.kind) {
  case Argument::Kind::Context: return "context";
  case Argument::Kind::Depth: return "depth";
  case Argument::Kind::Param: return 'p' + std::to_string(argument.param);
  case Argument::Kind::Length: return 'p' + std::to_string(argument.param) + "_length";
  case Argument::Kind::ResultCells: return "results";
  case Argument::Kind::Mask:
  case Argument::Kind::ParamCells: break;
  }
  unreachable("C output has neither masks nor parameters in cells");
}

Type typeOf(const Function &function, Argument argument) {
  return argument.kind == Argument::Kind::Param ? function.params[argument.param].type : Type::Int;
}

std::string CUnit::declare(FunctionId id) const {
  const Function &function = module.functions[id];
  std::vector<std::string> list;
  for (const Argument &argument : conventionOf(id).arguments)
    list.push_back((argument.kind == Argument::Kind::Context ? "rpn_context *"
                    : argument.kind == Argument::Kind::ResultCells
                        ? "rpn_cell *"
                        : cTypeOf(typeOf(function, argument))) +
                   cNameOf(argument));
  return (function.isExtern() && !hasSplitPorts(function) ? "extern " : "static ") +
         cTypeOf(function.results.size() == 1 ? function.resultType() : Type::Void) + nameOf(id) +
         '(' + (list.empty() ? "void" : joinWithCommas(list)) + ')';
}

std::string CUnit::call(FunctionId id, const std::string &depth,
                        const std::vector<std::string> &arguments,
                        const std::string &results) const {
  std::vector<std::string> list;
  auto next = arguments.begin();
  for (const Argument &argument : conventionOf(id).arguments)
    list.push_back(argument.kind == Argument::Kind::Context       ? cNameOf(argument)
                   : argument.kind == Argument::Kind::Depth       ? depth
                   : argument.kind == Argument::Kind::ResultCells ? results
                                                                  : *next++);
  return nameOf(id) + '(' + joinWithCommas(list) + ')';
}

namespace {

class BodyWriter {
public:
  BodyWriter(const CUnit &unit, FunctionId id)
      : unit(unit), function(unit.module.functions[id]), text(unit.declare(id) + " {\n") {}

  std::string run() {
    const ControlFlow flow(function);
    for (const NodeId id : function.nodes.ids()) {
      current = id;
      if (flow.isJumpTarget(id))
        text += label(id) + ":;\n";
      write(function.nodes[id]);
    }
    return text + "}\n";
  }

private:
  static std::string temporary(NodeId id) { return 't' + std::to_string(raw(id)); }
  static std::string label(NodeId id) { return 'L' + std::to_string(raw(id)); }

  void line(const std::string &statement) { text += "  " + statement + ";\n"; }
  void define(const std::string &value) {
    line(cTypeOf(function.nodes[current].type) + temporary(current) + " = " + value);
  }
  void defineLength(const std::string &value) {
    line("int64_t " + temporary(current) + "_length = " + value);
  }
  /// Defines the current node as a copy of `name`, which is a parameter or a temporary.
  void defineAsCopy(const std::string &name) {
    define(name);
    if (isArray(function.nodes[current].type))
      defineLength(name + "_length");
  }

  [[nodiscard]] std::string site(Diag fault) const {
    return cString(Site{fault, function.ranges[current]}.message(unit.source));
  }
  void check(const std::string &condition, Diag fault, const std::string &a = "0",
             const std::string &b = "0") {
    line("if (" + condition + ")\n    rpn_fail(context, " + site(fault) + ", " + a + ", " + b +
         ')');
  }

  /// An expression of Ops.def with the node's operands in place of a, b and c.
  static std::string substitute(std::string_view expression, const Node &node) {
    auto isWordAt = [&](std::size_t at) {
      return at < expression.size() && (std::isalnum(expression[at]) != 0 || expression[at] == '_');
    };
    std::string result;
    for (std::size_t at = 0; at < expression.size(); ++at) {
      const char c = expression[at];
      if (c >= 'a' && c <= 'c' && !isWordAt(at - 1) && !isWordAt(at + 1))
        result += temporary(node.operand(c - 'a'));
      else
        result += c;
    }
    return result;
  }

  static std::string literal(const Node &node) {
    if (node.op == Op::Int)
      return node.bits() == INT64_MIN ? "INT64_MIN" : std::to_string(node.bits());
    const double value = node.floatValue();
    if (std::isfinite(value))
      return formatFloatLiteral(value);
    return std::isnan(value) ? "NAN" : value < 0 ? "-INFINITY" : "INFINITY";
  }

  [[nodiscard]] std::vector<std::string> arguments(const Node &node) const {
    std::vector<std::string> list;
    for (const NodeId operand : function.operands(node)) {
      list.push_back(temporary(operand));
      if (isArray(function.nodes[operand].type))
        list.push_back(temporary(operand) + "_length");
    }
    return list;
  }

  void writeOperation(const Node &node) {
    const OpInfo &info = node.info();
    if (info.libraryFunction.empty())
      define(substitute(info.expression, node));
    else
      define("rpn_" + std::string(info.libraryFunction) + '(' + joinWithCommas(arguments(node)) +
             ')');
  }

  void writeConstantArray(const ConstantArray &array) {
    constexpr std::size_t inALine = 4;
    const std::string name = temporary(current) + "_table";
    std::string list = array.length() == 0 ? "0" : "";
    for (std::size_t i = 0; i < array.length(); ++i)
      list += (i % inALine == 0 ? "\n    " : " ") + literal(array.literalAt(i)) + ',';
    line("static const " + cTypeOf(array.element) + name + "[] = {" + list + '}');
    define('(' + cTypeOf(arrayOf(array.element)) + ')' + name);
    defineLength(std::to_string(array.length()));
  }

  void writeCall(const Node &node) {
    const std::size_t results = unit.module.functions[node.callee()].results.size();
    const std::string cells = temporary(current) + "_results";
    const std::string call = unit.call(node.callee(), "depth - 1", arguments(node), cells);
    if (results > 1)
      line("rpn_cell " + cells + '[' + std::to_string(results) + ']');
    results == 1 ? define(call) : line(call);
    if (results > 1)
      define(cells + "[0]" + cMemberFor(node.type));
  }

  void writeReturn(const Node &node) {
    const auto results = function.operands(node);
    for (std::size_t i = 0; results.size() > 1 && i < results.size(); ++i)
      line("results[" + std::to_string(i) + ']' + cMemberFor(function.results[i].type) + " = " +
           temporary(results[i]));
    line(results.size() == 1 ? "return " + temporary(results[0]) : "return");
  }

  void writePrint(const Node &node) {
    const std::vector<Item> items = itemsOf(function, node);
    if (items.empty())
      line(R"(rpn_print_text(context, "", '\n'))");
    for (const Item &item : items) {
      std::string call = item.printFunction() + "(context, ";
      for (const NodeId id : item.nodes)
        call += temporary(id) + ", ";
      line(call + (&item == &items.back() ? "'\\n')" : "' ')"));
    }
  }

  void write(const Node &node) {
    const auto operands = function.operands(node);
    const std::string a = operands.empty() ? "" : temporary(operands[0]);
    const std::string b = operands.size() < 2 ? "" : temporary(operands[1]);
    switch (node.op) {
#include "IR/ComputingCases.inc"
      return writeOperation(node);
    case Op::Int:
    case Op::Float: return define(literal(node));
    case Op::String: return define(cString(unit.module.names[node.name()]));
    case Op::Param: return defineAsCopy('p' + std::to_string(node.index()));
    case Op::Bind:
    case Op::NameRef:
    case Op::Load: return defineAsCopy(a);
    case Op::Cast: return define("(" + std::string(infoOf(node.type).cName) + ')' + a);
    case Op::Truth: return define(a + " != 0");
    case Op::Powi:
      return define(detail::multipliedPower<std::string>(
          a, node.integer(), "1.0",
          [](const auto &x, const auto &y) { return '(' + x + " * " + y + ')'; },
          [](const auto &x, const auto &y) { return x + " / " + y; }));
    case Op::Var: return define("0");
    case Op::Store: return line(a + " = " + b);
    case Op::BrFalse: return line("if (" + a + " == 0)\n    goto " + label(node.target()));
    case Op::Jmp: return line("goto " + label(node.target()));
    case Op::Return: return writeReturn(node);
    case Op::Call: return writeCall(node);
    case Op::Result:
      return define(a + "_results[" + std::to_string(node.index()) + ']' + cMemberFor(node.type));
    case Op::Print: return writePrint(node);
    case Op::NewArray:
      define("rpn_new_array(context, " + a + ", sizeof " + b + ", &" + b + ')');
      return defineLength(a);
    case Op::NewPairArray:
      define("rpn_new_array(context, " + a + ", 2 * sizeof " + b + ", (" +
             cTypeOf(elementOf(node.type)) + "[]){" + b + ", " + temporary(node.operand(2)) + "})");
      return defineLength("(int64_t)((uint64_t)" + a + " << 1)");
    case Op::ConstantArray: return writeConstantArray(*unit.module.constantArrays[node.index()]);
    case Op::Borrow:
      define("((rpn_span *)(intptr_t)" + a + ")->elements");
      return defineLength("(int64_t)(((rpn_span *)(intptr_t)" + a + ")->bytes / sizeof *" +
                          temporary(current) + ')');
    case Op::Keep: return define("(intptr_t)rpn_keep(context, " + a + ')');
    case Op::HasNoMemory: return define('!' + a);
    case Op::IsTooDeep:
      return define("depth == 0 || (uintptr_t)__builtin_frame_address(0) < context->stack_floor");
    case Op::Length: return define(a + "_length");
    case Op::Element: return define(a + '[' + b + ']');
    case Op::SetElement: return line(a + '[' + b + "] = " + temporary(node.operand(2)));
    case Op::Release: return line("rpn_release(context, " + a + ')');
    case Op::Step:
      return check("(context->fuel -= " + a + ") < 0", Diag::StepLimit,
                   std::to_string(unit.limits.steps));
    case Op::FailIf:
      return check(a, node.fault(), operands.size() > 1 ? b : "0",
                   operands.size() > 2 ? temporary(operands[2]) : "0");
    case Op::BlockStart:
    case Op::BlockEnd:
    case Op::Parts:
    case Op::ShowStack: return;
#include "IR/ExpandedCases.inc"
#include "IR/SourceCases.inc"
      unreachable("the module has been lowered");
    case Op::UniformPow: unreachable("C output has no lanes");
#include "IR/FrameCases.inc"
      unreachable("C output is not outlined");
    }
  }

  const CUnit &unit;
  const Function &function;
  std::string text;
  NodeId current{};
};

} // namespace

std::string CUnit::define(FunctionId id) const { return BodyWriter(*this, id).run(); }

} // namespace rpn
