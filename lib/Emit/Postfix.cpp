// The nodes of an infix formula already stand in postfix order, so printing is one pass. It
// simulates the postfix stack, and refuses a node whose operands are not on top.
#include "Basic/Numbers.h"
#include "Emit/Emitters.h"
#include "IR/ControlFlow.h"
#include "IR/Printer.h"
#include "rpn/detail/Rules.h"

#include <set>

namespace rpn {
namespace {

class PostfixWriter {
public:
  PostfixWriter(const Module &module, const Source &source)
      : module(module), source(source), function(module.main()), flow(function),
        meaning(function.nodes.size()), names(function.nodes.size()),
        conversions(function.nodes.size(), Type::Void) {}

  std::string run() {
    for (const Port &param : function.params)
      taken.emplace(module.names[param.name]);
    writeParams();
    findConversions();
    for (const NodeId id : function.nodes.ids()) {
      current = meaning[id] = id;
      write(function.nodes[id]);
    }
    return text + '\n';
  }

private:
  [[noreturn]] void refuse() const {
    throwError(source, function.ranges[current], Diag::NotAFormula);
  }

  void word(std::string_view spelling) { (text += text.empty() ? "" : " ") += spelling; }
  void push(std::string_view spelling) {
    word(spelling);
    if (conversions[current] != Type::Void)
      writeConversion(function.nodes[current].type, conversions[current]);
    stack.push_back(current);
  }

  /// Finds the conversions that need a word. Postfix widens implicitly where an operation needs it,
  /// but its text has no type annotations for bindings, and does not carry the precision option.
  void findConversions() {
    for (const NodeId id : function.nodes.ids()) {
      const Node &node = function.nodes[id];
      if (node.carries(Immediate::Literal) && isSingle(node.type))
        conversions[id] = node.type;
      const bool isBound = node.op == Op::Bind;
      const Node &cast = isBound ? function.nodes[node.operand(0)] : node;
      if (cast.op == Op::Cast && cast.type != function.nodes[cast.operand(0)].type &&
          (isBound || isSingle(cast.type)))
        conversions[cast.operand(0)] = cast.type;
    }
  }
  static bool isSingle(Type type) { return partOf(type) == Type::Float32; }
  void writeConversion(Type from, Type to) {
    if (to != Type::Complex)
      word(unhidden(std::string(nameOf(to))));
    else if (isComplex(from))
      word("1 " + unhidden("float") + " *");
    else
      word(unhidden("float") + " 0 " + unhidden("complex"));
  }

  /// Pops the operands, and refuses the program unless they are exactly the top of the stack.
  void consume(std::span<const NodeId> operands) {
    for (std::size_t i = operands.size(); i-- > 0; stack.pop_back())
      if (stack.size() == floors.back() || stack.back() != meaning[operands[i]])
        refuse();
  }

  static bool isPostfixWord(std::string_view name) {
    std::string padded = " ";
    for (const char c : name)
      padded += detail::toLower(c);
    const std::string_view words = " if else then begin while repeat until to out print dup drop "
                                   "swap over rot nip tuck ";
    return words.find(padded + ' ') != std::string_view::npos || findBuiltin(name) ||
           findConstant(name);
  }
  static std::string spell(std::string_view name) {
    return isPostfixWord(name) ? '`' + std::string(name) + '`' : printName(name);
  }

  /// Declares the parameters, unless the free names alone would give the same ones.
  void writeParams() {
    std::vector<bool> isUsed(function.params.size());
    for (const Node &node : function.nodes)
      if (node.op == Op::Param)
        isUsed[node.index()] = true;
    std::string list;
    bool isImplied = true;
    for (std::size_t i = 0; i < function.params.size(); ++i) {
      const Port &param = function.params[i];
      const std::string_view name = module.names[param.name];
      isImplied &= isUsed[i] && param.type == Type::Float &&
                   (i == 0 || detail::naturalLess(module.names[function.params[i - 1].name], name));
      list += spell(name) +
              (param.type == Type::Float ? "" : ':' + std::string(nameOf(param.type))) + ' ';
    }
    if (!isImplied)
      word("{ " + list + '}');
  }

  /// Spells a built-in so that no declared name hides it. Built-ins ignore case, so this tries each
  /// pattern of capitals in turn.
  [[nodiscard]] std::string unhidden(const std::string &usual) const {
    std::string spelling = usual;
    for (std::size_t capitals = 1; taken.contains(spelling); ++capitals) {
      if (capitals >> usual.size() != 0)
        refuse();
      for (std::size_t i = 0; i < usual.size(); ++i)
        spelling[i] =
            (capitals >> i & 1) != 0 ? static_cast<char>(std::toupper(usual[i])) : usual[i];
    }
    return spelling;
  }

  [[nodiscard]] std::string literal(const Node &node) const {
    if (node.op == Op::Int)
      return std::to_string(node.bits());
    for (const NamedConstant &constant : constantTable)
      if (constant.value.type() == ValueType::Float &&
          constant.value.asFloat() == node.floatValue() && !taken.contains(constant.word))
        return std::string(constant.word);
    const std::string digits = formatFloatLiteral(printedFloat(toValue(node.cell(), node.type)));
    return taken.contains(digits) ? '+' + digits : digits;
  }

  [[nodiscard]] std::string wordFor(const Node &node) const {
    if (node.info().isInternal())
      refuse();
    if (node.info().word == "pow")
      return "^";
    return node.info().word == "where" ? "?" : unhidden(std::string(node.info().word));
  }

  void writeBinding(const Node &node) {
    consume(function.operands(node));
    const auto outs = function.operands(function.nodes.back());
    const bool isOut = nextOut < outs.size() && outs[nextOut] == current;
    std::string name(module.names[node.name()]);
    while (!isOut && (taken.contains(name) || isPostfixWord(name)))
      name += '_' + std::to_string(raw(current));
    taken.insert(name);
    names[current] = spell(name);
    nextOut += isOut ? 1 : 0;
    word((isOut ? "out " : "to ") + names[current]);
  }

  void writeReturn(const Node &node) {
    if (function.results.size() == 1 && function.results[0].name == NameId::None)
      consume(function.operands(node));
    else if (nextOut != function.results.size())
      refuse();
    if (!stack.empty() || current + 1 != function.nodes.nextId())
      refuse();
  }

  void writeConditionalPart(const ControlFlow::Conditional &conditional) {
    if (current == conditional.branch) {
      consume({&conditional.condition, 1});
      floors.push_back(stack.size());
      word("if");
    } else if (current == conditional.thenStore) {
      consume({&conditional.thenValue, 1});
    } else if (current == conditional.elseStore) {
      consume({&conditional.elseValue, 1});
    } else if (stack.size() != floors.back()) {
      refuse();
    } else if (current == conditional.skip) {
      word("else");
    } else {
      floors.pop_back();
      push("then");
    }
  }

  void write(const Node &node) {
    if (const auto conditional = flow.conditionalOf(current))
      return writeConditionalPart(*conditional);
    const auto operands = function.operands(node);
    if (node.info().computes()) {
      consume(operands);
      return push(wordFor(node));
    }
    switch (node.op) {
    case Op::Int:
    case Op::Float: return push(literal(node));
    case Op::Imaginary: return push(formatFloat(node.floatValue()) + 'j');
    case Op::Param: return push(spell(module.names[function.params[node.index()].name]));
    case Op::Bind: return writeBinding(node);
    case Op::NameRef: return push(names[operands[0]]);
    case Op::Cast:
    case Op::Truth: meaning[current] = meaning[operands[0]]; return;
    case Op::Powi: consume(operands); return push(std::to_string(node.integer()) + " ^");
    case Op::RowSum: consume(operands); return push(unhidden("sum"));
    case Op::RowMean: consume(operands); return push(unhidden("mean"));
    case Op::RunningSum: consume(operands); return push(unhidden("cumsum"));
    case Op::Shift: consume(operands); return push(unhidden("shift"));
    case Op::Var: return node.name() == NameId::None ? void() : refuse();
    case Op::Print:
      consume(operands);
      return operands.size() == 1 ? word(unhidden("print")) : refuse();
    case Op::BlockStart:
    case Op::BlockEnd: return;
    case Op::Return: return writeReturn(node);
    default: refuse();
    }
  }

  const Module &module;
  const Source &source;
  const Function &function;
  const ControlFlow flow;
  /// The node whose stack entry stands for each node; postfix converts types without a word.
  IndexVector<NodeId, NodeId> meaning;
  IndexVector<NodeId, std::string> names;
  /// The type that a word must give each node's value, or Void.
  IndexVector<NodeId, Type> conversions;
  std::set<std::string, std::less<>> taken;
  std::vector<NodeId> stack;
  /// The depth of the stack at each open `if`. An arm leaves the values below it alone.
  std::vector<std::size_t> floors{0};
  std::size_t nextOut = 0;
  NodeId current{};
  std::string text;
};

} // namespace

std::string emitPostfix(const Module &module, const Source &source) {
  return PostfixWriter(module, source).run();
}

} // namespace rpn
