// Reads the IR text that IR/Printer.h writes. Only the verifier checks that the nodes make sense.
#include "Basic/Spelling.h"
#include "IR/Parts.h"
#include "IR/Printer.h"
#include "Parse/InfixSignatures.h"
#include "Parse/Parse.h"

#include <unordered_map>
#include <utility>

namespace rpn {
namespace {

class IRReader {
public:
  /// With `isForPasses` the text may be lowered, and another module may follow this one.
  IRReader(const Source &source, const Options &options, DiagnosticList &diagnostics,
           InfixLexer &lexer, bool isForPasses)
      : source(source), options(options), diagnostics(diagnostics), lexer(lexer),
        isForPasses(isForPasses) {}

  Module run() {
    module.wraps = options.overflow == Overflow::Wrap;
    module.checksFinite = options.checkFinite;
    if (!options.params.empty())
      diagnostics.report(SourceRange::nowhere(), Diag::BadOption,
                         {"IR text declares its own parameters"});
    if (options.precision != Precision::Double)
      diagnostics.report(SourceRange::nowhere(), Diag::BadOption,
                         {"IR text has its types settled, so the precision cannot change"});
    bool valid = readHeader();
    while (valid && (module.functions.empty() || !(lexer.is(Token::End) || startsNextModule())))
      valid = readFunction();
    if (valid)
      resolveCalls();
    return std::move(module);
  }

private:
  bool fail(SourceRange at, Diag diag, DiagArgs args = {}) {
    diagnostics.report(at, diag, args);
    return false;
  }

  [[nodiscard]] bool isWord(std::string_view word) const {
    return lexer.is(Token::Name) && lexer.current().text == word;
  }
  bool acceptWord(std::string_view word) { return isWord(word) && lexer.accept(Token::Name); }
  bool expectWord(std::string_view word) {
    if (acceptWord(word))
      return true;
    lexer.reportExpected(quote(word));
    return false;
  }

  [[nodiscard]] bool startsNextModule() const { return isForPasses && isWord("irpn"); }
  /// Whether the text is at least partly lowered, and so may go beyond the released format.
  [[nodiscard]] bool isLoweredText() const { return module.level != Module::Level::Source; }
  bool acceptLoweredWord(std::string_view word) { return isLoweredText() && acceptWord(word); }

  std::optional<std::int64_t> readWhole(std::int64_t largest, std::string_view wanted) {
    const Value number = lexer.current().number;
    if (!lexer.is(Token::Number) || number.type() != ValueType::Int || number.asInt() > largest) {
      lexer.reportExpected(wanted);
      return std::nullopt;
    }
    lexer.advance();
    return number.asInt();
  }

  bool readIndex(NodeId &id) {
    if (!lexer.expect(Token::Percent, "a node such as %0"))
      return false;
    const auto index = readWhole(INT32_MAX, "the index of a node");
    id = static_cast<NodeId>(index.value_or(0));
    return index.has_value();
  }

  bool readName(NameId &name) {
    // Words that infix reserves are plain names here.
    if (lexer.is(Token::Name) || lexer.isKeyword()) {
      name = module.names.intern(lexer.current().text);
      lexer.advance();
      return true;
    }
    return lexer.expect(Token::Name, "a name");
  }

  bool readHeader() {
    if (!acceptWord("irpn")) {
      lexer.reportExpected("'irpn' and a format version");
      return false;
    }
    const SourceRange at = lexer.range();
    const auto version = readWhole(INT64_MAX, "a format version");
    if (!version)
      return false;
    if (*version < 1 || *version > irFormatVersion)
      return fail(at, Diag::IRVersion, {*version, irFormatVersion});
    formatVersion = *version;
    if (!readLevel())
      return false;
    while (acceptWord("option")) {
      if (acceptWord("wrap")) {
        module.wraps = true;
      } else if (acceptWord("finite")) {
        module.checksFinite = true;
      } else {
        lexer.reportExpected("'wrap' or 'finite'");
        return false;
      }
    }
    while (acceptLoweredWord("constant"))
      if (!readConstantArray())
        return false;
    return true;
  }

  bool readLevel() {
    if (!isWord("partly") && !isWord("lowered"))
      return true;
    if (!isForPasses)
      return fail(lexer.range(), Diag::IRLowered);
    module.level = acceptWord("partly") ? Module::Level::PartlyLowered : Module::Level::Lowered;
    return expectWord("lowered");
  }

  /// Reads a constant array, such as `0: float[] = [1.0, 2.0]`.
  bool readConstantArray() {
    const SourceRange at = lexer.range();
    const auto number = readWhole(INT32_MAX, "the number of a constant array");
    if (!number || !lexer.expect(Token::Colon, "':'"))
      return false;
    if (std::cmp_not_equal(*number, module.constantArrays.size()))
      return fail(at, Diag::Expected, {module.constantArrays.size(), *number});
    const Type type = readArrayType();
    if (holdsComplex(type))
      return fail(at, Diag::Expected, {"an array of real numbers", describe(type)});
    if (type == Type::Invalid || !lexer.expect(Token::Assign, "'='") ||
        !lexer.expect(Token::LeftBracket, "'['"))
      return false;
    const Type element = elementOf(type);
    std::vector<Cell> cells;
    while (!lexer.accept(Token::RightBracket)) {
      Node literal{element == Type::Int ? Op::Int : Op::Float};
      if ((!cells.empty() && !lexer.expect(Token::Comma, "',' or ']'")) || !readLiteral(literal))
        return false;
      cells.push_back(element == Type::Int ? literal.cell()
                                           : toCell(literal.floatValue(), element));
    }
    module.constantArrays.push_back(std::make_shared<const ConstantArray>(element, cells));
    return true;
  }

  Type readArrayType() {
    const SourceRange at = lexer.range();
    const Type type = parseType(lexer);
    if (type == Type::Invalid || isArray(type))
      return type;
    fail(at, Diag::Expected, {"an array type", describe(type)});
    return Type::Invalid;
  }

  static bool mayFollow(const Port &previous, const Port &port) {
    if (previous.part == Port::Part::Real || port.part == Port::Part::Imaginary)
      return previous.part == Port::Part::Real && port.part == Port::Part::Imaginary &&
             previous.name == port.name && previous.type == port.type;
    return port.part == Port::Part::Whole || port.part == Port::Part::Handle ||
           (isFloat(infoOf(port.type).element) &&
            isArray(port.type) == (port.part == Port::Part::Pairs));
  }

  /// Reads `name: type`, or just a type unless `needsName` is set.
  bool readNameAndType(Port &port, bool needsName) {
    if (!readName(port.name))
      return false;
    if (needsName || lexer.is(Token::Colon)) {
      port.type = lexer.expect(Token::Colon, "':'") ? parseType(lexer) : Type::Invalid;
      return port.type != Type::Invalid;
    }
    const std::string_view word = module.names[std::exchange(port.name, NameId::None)];
    if (word == nameOf(Type::Frame) && module.isLowered()) {
      port.type = Type::Frame;
      return true;
    }
    const std::optional<Type> number = findNumberType(word);
    if (!number)
      return fail(port.range, Diag::Expected, {listNumberTypes(), quote(word)});
    port.type = lexer.accept(Token::LeftBracket) ? arrayOf(*number) : *number;
    return !isArray(port.type) || lexer.expect(Token::RightBracket, "']'");
  }

  /// Reads the qualifiers, such as `real`, that passes have added after a port's type.
  bool readQualifiers(Port &port) {
    for (const auto part : {Port::Part::Real, Port::Part::Imaginary, Port::Part::Pairs})
      if (port.part == Port::Part::Whole && acceptWord(nameOf(part)))
        port.part = part;
    port.isReadOnly = isArray(port.type) && acceptLoweredWord("readonly");
    if (port.type != Type::Int || port.part != Port::Part::Whole ||
        !acceptLoweredWord(nameOf(Port::Part::Handle)))
      return true;
    port.part = Port::Part::Handle;
    port.array = expectWord("of") ? readArrayType() : Type::Invalid;
    return port.array != Type::Invalid;
  }

  /// Reads `(name: type, ...)`. Results may be unnamed, and in lowered text so may parameters.
  bool readPorts(std::vector<Port> &ports, bool areParams, bool mayBeArrays) {
    if (!lexer.expect(Token::LeftParen, "'('"))
      return false;
    std::unordered_map<NameId, std::size_t> positions;
    while (!lexer.accept(Token::RightParen)) {
      if (!ports.empty() && !lexer.expect(Token::Comma, "',' or ')'"))
        return false;
      Port port{NameId::None, Type::Float, lexer.range()};
      if (!readNameAndType(port, areParams && !isLoweredText()) || !readQualifiers(port))
        return false;
      if (!mayFollow(ports.empty() ? Port() : ports.back(), port))
        return fail(port.range, Diag::IRBadParts);
      if (port.name != NameId::None && port.part != Port::Part::Imaginary &&
          !positions.emplace(port.name, ports.size()).second && !isLoweredText())
        return fail(port.range, Diag::Redefinition, {quote(module.names[port.name])});
      if (isArray(port.type) && !mayBeArrays)
        return fail(port.range, Diag::ArrayNotAllowed, {quote(source.text(port.range))});
      ports.push_back(port);
    }
    if (areParams)
      paramPositions = std::move(positions);
    return ports.empty() || ports.back().part != Port::Part::Real ||
           fail(ports.back().range, Diag::IRBadParts);
  }

  /// Reads the keywords before the name of a function.
  bool readKeywords(Function &function) {
    if (acceptLoweredWord("pure")) {
      function.kind = Function::Kind::PureExtern;
      if (!lexer.expect(Token::Extern, "'extern'"))
        return false;
    } else if (lexer.accept(Token::Extern)) {
      function.kind = Function::Kind::Extern;
    } else if (module.isLowered() && acceptWord("outlined")) {
      function.kind = Function::Kind::Piece;
    } else {
      function.isGenerated = formatVersion >= 2 && acceptWord("derived");
    }
    return lexer.expect(Token::Fn, "a node or 'fn'");
  }

  bool readFunction() {
    const bool isMain = module.functions.empty();
    Function function;
    function.range = lexer.range();
    if (isMain && !expectWord("program"))
      return false;
    if (!isMain) {
      if (!readKeywords(function))
        return false;
      function.range = lexer.range();
      if (!readName(function.name))
        return false;
      if (formatVersion == 1 && !function.isExtern())
        function.isGenerated = module.names[function.name].starts_with(version1DerivativePrefix);
      if (!functionsByName.emplace(function.name, module.functions.nextId()).second)
        return fail(function.range, Diag::Redefinition, {quote(module.names[function.name])});
    }
    if (!readPorts(function.params, true, !function.isExtern()) ||
        !lexer.expect(Token::Arrow, "'->'") || !readPorts(function.results, false, isMain))
      return false;
    if (function.isExtern() && wholePorts(function.results).size() != 1)
      return fail(function.range, Diag::Expected,
                  {"one result for an extern", function.results.size()});
    while (!function.isExtern() && lexer.is(Token::Percent))
      if (!readNode(function))
        return false;
    module.functions.add(std::move(function));
    return true;
  }

  /// Whether the node being read has more on its line.
  [[nodiscard]] bool hasItem() const {
    return !lexer.is(Token::End) && !lexer.is(Token::Colon) && !lexer.startsLine();
  }

  bool readLiteral(Node &node) {
    const std::uint32_t begin = lexer.range().begin;
    lexer.accept(Token::Minus);
    const auto value = Value::parse(source.text({begin, std::max(begin, lexer.range().end)}));
    if (!value || value->isComplex() || (node.op == Op::Int && value->type() != ValueType::Int)) {
      lexer.reportExpected(node.op == Op::Int ? "an int" : "a float");
      return false;
    }
    lexer.advance();
    node = node.op == Op::Int     ? Node::ofInt(value->asInt())
           : node.op == Op::Float ? Node::ofFloat(value->asFloat())
                                  : Node::ofImaginary(value->asFloat(), Type::Complex);
    return true;
  }

  bool readFault(Node &node) {
    for (std::size_t entry = 0; entry < diagnosticCount; ++entry) {
      const auto fault = static_cast<Diag>(entry);
      const bool isReleased =
          fault == Diag::LengthsDiffer || fault == Diag::EmptyArray || fault == Diag::NotAscending;
      if ((isReleased || isLoweredText()) && acceptWord(nameOf(fault))) {
        node = node.with(fault);
        return true;
      }
    }
    if (isLoweredText()) {
      lexer.reportExpected("the name of a diagnostic");
      return false;
    }
    return fail(lexer.range(), Diag::IRUnknownFault, {quote(source.text(lexer.range()))});
  }

  /// Reads which parameter a Param node means: its name, or in lowered text its position.
  bool readParam(const Function &function, Node &node) {
    if (isLoweredText() && lexer.is(Token::Number)) {
      const auto position = readWhole(std::ssize(function.params) - 1, "one of the parameters");
      node = node.with(position.value_or(0));
      return position.has_value();
    }
    const SourceRange at = lexer.range();
    NameId name = NameId::None;
    if (!readName(name))
      return false;
    if (!paramPositions.contains(name))
      return fail(at, Diag::UnknownName, {quote(module.names[name])});
    node = node.with(paramPositions[name]);
    if (function.params[node.index()].part != Port::Part::Real || !lexer.accept(Token::Comma))
      return true;
    node = node.with(node.index() + 1);
    return acceptWord(nameOf(Port::Part::Imaginary)) || fail(lexer.range(), Diag::IRBadParts);
  }

  /// Reads the immediate that precedes the operands, if the opcode has one.
  bool readLeading(const Function &function, Node &node) {
    NameId name = NameId::None;
    switch (node.info().immediate) {
    case Immediate::Literal: return readLiteral(node);
    case Immediate::String:
      if (lexer.is(Token::String))
        node = node.with(module.names.intern(unescape(lexer.current().text)));
      return lexer.expect(Token::String, "a string");
    case Immediate::Name:
    case Immediate::Callee:
      if ((node.op != Op::Var || hasItem()) && !readName(name))
        return false;
      node = node.with(name);
      return !hasItem() || lexer.expect(Token::Comma, "','");
    case Immediate::Param: return readParam(function, node);
    case Immediate::Fault: return readFault(node) && lexer.expect(Token::Comma, "','");
    case Immediate::None:
    case Immediate::Integer:
    case Immediate::Target: break;
    }
    return true;
  }

  bool readInteger(Node &node) {
    const bool isConstantArray = node.op == Op::ConstantArray;
    const bool isNegative = !node.info().isLowered() && lexer.accept(Token::Minus);
    const auto size = isConstantArray ? readWhole(std::ssize(module.constantArrays) - 1,
                                                  "one of the constant arrays")
                                      : readWhole(INT32_MAX, "a small int");
    node = node.with(static_cast<int>(size.value_or(0)) * (isNegative ? -1 : 1));
    return size.has_value();
  }

  /// Reads the operands, and any immediate that follows them.
  bool readItems(Node &node, std::vector<NodeId> &operands) {
    const bool endsWithInteger = node.carries(Immediate::Integer);
    while (hasItem() || endsWithInteger) {
      if (!operands.empty() && !lexer.expect(Token::Comma, "','"))
        return false;
      if (endsWithInteger && (node.info().arity == variadic ? !lexer.is(Token::Percent)
                                                            : operands.size() == node.info().arity))
        return readInteger(node);
      if (!readIndex(operands.emplace_back()))
        return false;
    }
    if (node.isJump()) {
      if (operands.empty())
        return fail(lexer.previousRange(), Diag::Expected, {"a target", "the end of the line"});
      node = node.with(operands.back());
      operands.pop_back();
    }
    return true;
  }

  bool readOpcode(Node &node) {
    const Lexeme word = lexer.current();
    if (!lexer.expect(Token::Name, "an opcode"))
      return false;
    const auto *entry = std::ranges::find(opTable, word.text, &OpInfo::name);
    if (entry != opTable.end() && (isLoweredText() || !entry->isLowered())) {
      node.op = static_cast<Op>(entry - opTable.begin());
      return true;
    }
    NearestName nearest(word.text);
    for (const OpInfo &info : opTable)
      if (isLoweredText() || !info.isLowered())
        nearest.consider(info.name);
    fail(word.range, Diag::IRUnknownOpcode, {quote(word.text)});
    if (!nearest.best().empty())
      diagnostics.report(SourceRange::nowhere(), Diag::DidYouMean, {quote(nearest.best())});
    return false;
  }

  /// Several opcodes may share a name, so this picks the first that accepts the operands' types. If
  /// none does, the node keeps the first of that name, and the verifier will reject it.
  static Op chooseOverload(const Function &function, const Node &node) {
    auto fits = [&](const OpInfo &entry) {
      for (std::size_t i = 0; i < entry.arity; ++i)
        if (node.operand(i) >= function.nodes.nextId() ||
            !entry.accepts(i, function.nodes[node.operand(i)].type))
          return false;
      return true;
    };
    const auto *entry = std::ranges::find_if(
        opTable, [&](const OpInfo &each) { return each.name == node.info().name && fits(each); });
    return entry == opTable.end() ? node.op : static_cast<Op>(entry - opTable.begin());
  }

  bool readNode(Function &function) {
    const SourceRange start = lexer.range();
    NodeId index{};
    if (!readIndex(index))
      return false;
    if (index != function.nodes.nextId())
      return fail(start.joinedWith(lexer.previousRange()), Diag::IRWrongIndex,
                  {'%' + std::to_string(function.nodes.size())});
    if (++nodeCount > options.limits.nodes)
      return fail(start, Diag::TooManyNodes, {options.limits.nodes});
    Node node{Op::Int};
    std::vector<NodeId> operands;
    if (!lexer.expect(Token::Assign, "'='"))
      return false;
    const bool isProven = acceptLoweredWord("proven");
    if (!readOpcode(node) || !readLeading(function, node) || !readItems(node, operands))
      return false;
    node.type = !lexer.accept(Token::Colon)  ? Type::Void
                : acceptWord("string")       ? Type::String
                : acceptLoweredWord("frame") ? Type::Frame
                                             : parseType(lexer);
    if (node.type == Type::Invalid)
      return false;
    if (node.op == Op::Float && isFloat(node.type))
      node = Node::ofFloat(node.floatValue(), node.type);
    if (node.op == Op::Imaginary && isComplex(node.type))
      node = Node::ofImaginary(node.floatValue(), node.type);
    node.isProven = isProven;
    const SourceRange range = start.joinedWith(lexer.previousRange());
    const OpInfo &info = node.info();
    if (info.arity == variadic) {
      function.append(node, operands, range);
      return true;
    }
    if (operands.size() != info.arity)
      return fail(range, Diag::IROperandCount,
                  {info.name, countOf(info.arity, "operand"), operands.size()});
    std::ranges::copy(operands, node.fields.begin());
    if (info.computes())
      node.op = chooseOverload(function, node);
    function.append(node, range);
    return true;
  }

  /// Replaces the callee's name, which each Call has held so far, with its FunctionId.
  void resolveCalls() {
    for (Function &function : module.functions) {
      for (const NodeId id : function.nodes.ids()) {
        Node &node = function.nodes[id];
        if (node.op != Op::Call)
          continue;
        const auto name = static_cast<NameId>(node.callee());
        if (const auto found = functionsByName.find(name); found != functionsByName.end())
          node = node.with(found->second);
        else
          fail(function.ranges[id], Diag::UnknownFunction, {quote(module.names[name])});
      }
    }
  }

  const Source &source;
  const Options &options;
  DiagnosticList &diagnostics;
  InfixLexer &lexer;
  const bool isForPasses;
  Module module;
  std::unordered_map<NameId, FunctionId> functionsByName;
  std::unordered_map<NameId, std::size_t> paramPositions;
  std::int64_t formatVersion = 0;
  std::uint64_t nodeCount = 0;
};

} // namespace

Module readIR(const Source &source, const Options &options, DiagnosticList &diagnostics) {
  InfixLexer lexer(source, diagnostics);
  return IRReader(source, options, diagnostics, lexer, false).run();
}

std::vector<Module> readIRForPasses(const Source &source, const Options &options,
                                    DiagnosticList &diagnostics) {
  InfixLexer lexer(source, diagnostics);
  std::vector<Module> modules;
  while (modules.empty() || (!diagnostics.hasErrors() && !lexer.is(Token::End)))
    modules.push_back(IRReader(source, options, diagnostics, lexer, true).run());
  return modules;
}

} // namespace rpn
