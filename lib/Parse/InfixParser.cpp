// Infix statements. Open blocks are entries on a stack, so nesting costs no recursion.
#include "IR/ArrayWrites.h"
#include "Parse/InfixExpression.h"
#include "Parse/InfixSignatures.h"
#include "Parse/Parse.h"
#include "Parse/UnusedValues.h"

namespace rpn {
namespace {

/// A block that waits for its '}'.
struct OpenBlock {
  enum class Kind : std::uint8_t { Plain, Then, Else, While, For, Function };

  Kind kind;
  SourceRange keyword;
  SourceRange brace{};
  /// The BrFalse that skips the block.
  NodeId branch = NodeId::None;
  /// The jumps to the end of the whole statement, from earlier arms or from `break`.
  std::vector<NodeId> exits{};
  bool startIsReachable = true;
  bool endIsReachable = false;

  // Loops only.
  NodeId header = NodeId::None;
  NodeId counter = NodeId::None;
  Operand index{};
  std::vector<NodeId> continues{};
};

class InfixParser {
public:
  InfixParser(const Source &source, const Options &options, const Surroundings &surroundings,
              DiagnosticList &diagnostics)
      : source(source), diagnostics(diagnostics), sema(source, options, surroundings, diagnostics),
        sites(declareFunctions(source, sema)), lexer(source, diagnostics), comments(source, sema),
        expressions(source, lexer, sema, comments, diagnostics) {}

  Module run() {
    while (lexer.accept(Token::Semicolon)) {
    }
    if (sema.isInSession())
      stack = sema.resumeSession();
    else if (lexer.is(Token::End))
      diagnostics.report({}, Diag::EmptyProgram);
    while (!lexer.is(Token::End)) {
      const bool wasValid = !diagnostics.hasErrors();
      const bool hasKeyword = isStatementKeyword(lexer.token());
      parseStatement();
      if (wasValid && diagnostics.hasErrors() &&
          (hasKeyword || !blocks.empty() || expressions.hasOpenBracket()))
        diagnostics.markInsideConstruct();
    }
    if (blocks.empty() && sema.isInSession()) {
      sema.suspendSession(stack, lexer.previousRange());
    } else if (blocks.empty()) {
      if (sema.hasOuts())
        dropResult();
      sema.returnFromProgram(result, lexer.previousRange());
    } else {
      diagnostics.reportUnclosed(lexer.range(), Diag::Expected, {"'}'", "the end of the text"});
      diagnostics.report(blocks.back().brace, Diag::OpenedHere, {"'{'"});
    }
    comments.report("'floor(a / b)' or 'idiv(a, b)'", diagnostics);
    Module module = sema.finish();
    unused.report(module, diagnostics);
    return module;
  }

private:
  using Kind = OpenBlock::Kind;
  using Place = UnusedValues::Place;

  void parseStatement() {
    const Token first = lexer.token();
    const SourceRange at = lexer.range();
    if (first == Token::Name && lexer.assignmentFollows())
      return endStatement(parseAssignment());
    if (first == Token::LeftBrace)
      return openBlock({Kind::Plain, at});
    if (first == Token::RightBrace)
      return closeBlock();
    if ((!isStatementKeyword(first) && first != Token::Semicolon) ||
        (first == Token::If && lexer.argumentsFollow(source)))
      return endStatement(parseExpressionStatement());

    const bool needsTopLevel =
        first == Token::In || first == Token::Out || first == Token::Fn || first == Token::Extern;
    if (needsTopLevel && !blocks.empty())
      diagnostics.report(at, Diag::TopLevelOnly, {quote(source.text(at))});
    lexer.advance();
    switch (first) {
    case Token::Let:
    case Token::Var:
    case Token::Out: return endStatement(parseDeclaration(first, at));
    case Token::In: return endStatement(parseParams());
    case Token::Fn: return parseFunction(at, false);
    case Token::Extern:
      return lexer.expect(Token::Fn, "'fn'") ? parseFunction(at, true) : endStatement(false);
    case Token::If: return parseCondition({Kind::Then, at});
    case Token::While: return parseWhile(at);
    case Token::For: return parseFor(at);
    case Token::Break:
    case Token::Continue: return parseLoopJump(first, at);
    case Token::Return: return endStatement(parseReturn(at));
    case Token::Else:
      return diagnostics.report(at, Diag::MisplacedControl, {"'else'", "the block of an 'if'"});
    default: return;
    }
  }

  /// Consumes the ';', or after an error skips to where the next statement is likely to start.
  /// `parsed` is false if the statement has had a syntax error.
  void endStatement(bool parsed) {
    if (lexer.accept(Token::Semicolon) || lexer.is(Token::RightBrace) || lexer.is(Token::End))
      return;
    if (parsed && !lexer.is(Token::Invalid) &&
        (isStatementKeyword(lexer.token()) || lexer.startsLine())) {
      const std::uint32_t end = lexer.previousRange().end;
      return diagnostics.report({end, end}, Diag::MissingSemicolon);
    }
    if (parsed && (lexer.is(Token::RightParen) || lexer.is(Token::RightBracket)))
      diagnostics.report(lexer.range(), Diag::Unmatched, {quote(source.text(lexer.range()))});
    else if (parsed)
      expressions.reportStrayToken("';'");
    skipToBoundary();
    lexer.accept(Token::Semicolon);
  }

  void skipToBoundary() {
    while (!lexer.is(Token::End) && !lexer.is(Token::Semicolon) && !lexer.is(Token::LeftBrace) &&
           !lexer.is(Token::RightBrace) &&
           !(isStatementKeyword(lexer.token()) && lexer.startsLine()))
      lexer.advance();
  }

  bool parseExpressionStatement() {
    const NodeId first = sema.function().nodes.nextId();
    const auto value = expressions.parse();
    if (!value)
      return false;
    if (isAssignment(lexer.token()))
      return parseElementAssignment(*value);
    const bool hasValue = value->type != Type::Void;
    const NodeId end = sema.function().nodes.nextId();
    if (value->type == Type::String) {
      sema.number(*value);
    } else if (!blocks.empty()) {
      // `{ x } x` is valid infix, but was meant as postfix that declares a parameter. It has the
      // same value either way, so it gets no warning.
      const bool looksLikeParams = raw(first) == 0 && raw(end) == 1 && !sema.inFunction() &&
                                   sema.function().nodes[first].op == Op::Param &&
                                   lexer.is(Token::RightBrace);
      if (hasValue && !looksLikeParams)
        unused.add(value->range, sema.inFunction() ? Place::Function : Place::Block,
                   sema.function(), first, end);
    } else if (sema.isInSession() && hasValue) {
      stack.push_back(sema.number(*value));
    } else {
      dropResult();
      result = hasValue ? value : std::nullopt;
      resultNodes = {first, end};
    }
    return true;
  }

  void dropResult() {
    if (const std::optional<Operand> dropped = std::exchange(result, std::nullopt))
      unused.add(dropped->range, Place::TopLevel, sema.function(), resultNodes.first,
                 resultNodes.second);
  }

  /// Parses an assignment operator and its right side, and returns the value to store. A compound
  /// operator such as `+=` combines the right side with `old`, the target's current value.
  std::optional<Operand> parseAssignedValue(const Operand &old) {
    const Token token = lexer.token();
    const SourceRange at = lexer.range();
    lexer.advance();
    const auto value = expressions.parse();
    if (!value || token == Token::Assign)
      return value;
    constexpr std::array compounds{builtin<Op::Add>, builtin<Op::Sub>, builtin<Op::Mul>,
                                   builtin<Op::Div>};
    return sema.apply(compounds[static_cast<int>(token) - static_cast<int>(Token::PlusAssign)],
                      std::array{old, *value}, at);
  }

  bool parseAssignment() {
    const Mention name = mentionOf(lexer.current(), sema);
    lexer.advance();
    const bool isAssignable = sema.checkAssignable(name);
    const bool needsOld = isAssignable && !lexer.is(Token::Assign);
    const auto value = parseAssignedValue(needsOld ? sema.use(name) : Operand{name.range});
    if (value && isAssignable)
      sema.assign(name, *value);
    return value.has_value();
  }

  /// Parses the rest of `a[i] = value`. The target `place` has already been parsed as an
  /// expression, whose last node must be the load of the element.
  bool parseElementAssignment(const Operand &place) {
    if (!place.isValid())
      return false;
    const Node element = sema.function().nodes[place.node];
    if (element.op != Op::Element) {
      if (lexer.is(Token::Assign))
        diagnostics.report(lexer.range(), Diag::AssignmentInExpression);
      else
        diagnostics.report(place.range, Diag::NotAssignable);
      return false;
    }
    if (lexer.is(Token::Assign))
      sema.function().removeLast();
    const auto value = parseAssignedValue(place);
    if (value)
      sema.setElement(element, *value, place.range);
    return value.has_value();
  }

  bool parseDeclaration(Token keyword, SourceRange at) {
    if (!lexer.is(Token::Name))
      return lexer.expect(Token::Name, "a name");
    const Mention name = mentionOf(lexer.current(), sema);
    lexer.advance();
    sema.startDeclaration(at);
    const auto annotation = lexer.accept(Token::Colon) ? std::optional(parseType(lexer)) //
                                                       : std::nullopt;
    std::optional<Operand> parsed;
    if (annotation != Type::Invalid && lexer.expect(Token::Assign, "'='"))
      parsed = expressions.parse();
    Operand value = parsed.value_or(Operand{name.range});
    if (annotation)
      value = sema.convert(value, sema.resolve(*annotation), sema.quoted(name.name));
    if (keyword == Token::Var)
      sema.declareVariable(name, value);
    else if (keyword == Token::Out)
      sema.declareOut(name, value);
    else
      sema.bind(name, value);
    return parsed.has_value();
  }

  bool parseParams() {
    do {
      const auto param = parsePort(lexer, sema);
      if (!param) {
        // Going on would report each use of the remaining parameters as an unknown name.
        diagnostics.stop();
        return false;
      }
      sema.declareProgramParam(*param);
    } while (lexer.accept(Token::Comma));
    return true;
  }

  void parseFunction(SourceRange at, bool isExtern) {
    while (nextSite < sites.size() && sites[nextSite].offset < lexer.range().begin)
      ++nextSite;
    if (nextSite == sites.size() || sites[nextSite].offset != lexer.range().begin) {
      lexer.reportExpected("the name of a function");
      return diagnostics.stop();
    }
    const FunctionSite &site = sites[nextSite];
    Function signature;
    if (!parseSignature(lexer, sema, signature))
      return skipFunction();
    if (isExtern) {
      sema.checkSignature(site.id);
      return endStatement(true);
    }
    if (!lexer.is(Token::Assign) && !lexer.is(Token::LeftBrace)) {
      lexer.reportExpected("'=' or '{'");
      return skipFunction();
    }
    sema.enterFunction(site.id);
    for (const NameId name : site.assignedParams)
      sema.declareVariable({name, signature.range}, sema.use({name, signature.range}));
    if (lexer.is(Token::LeftBrace))
      return openBlock({Kind::Function, at});
    lexer.advance();
    const auto value = expressions.parse();
    if (value)
      sema.returnFromFunction(value, value->range);
    sema.leaveFunction();
    endStatement(value.has_value());
  }

  /// Skips a function whose signature is malformed, since its body would only give more errors.
  void skipFunction() {
    skipToBoundary();
    for (std::size_t depth = 0; !lexer.is(Token::End) && (depth != 0 || lexer.is(Token::LeftBrace));
         lexer.advance()) {
      depth += lexer.is(Token::LeftBrace) ? 1 : 0;
      depth -= lexer.is(Token::RightBrace) ? 1 : 0;
    }
  }

  bool parseReturn(SourceRange at) {
    std::optional<Operand> value;
    const bool hasValue =
        !lexer.is(Token::Semicolon) && !lexer.is(Token::RightBrace) && !lexer.is(Token::End);
    if (hasValue)
      value = expressions.parse();
    isReachable = false;
    if (!sema.inFunction())
      diagnostics.report(at, Diag::OutsideFunction);
    else if (value || !hasValue)
      sema.returnFromFunction(value, at);
    return value || !hasValue;
  }

  /// Parses an expression in the header of an `if`, `while` or `for`. After an error, skips the
  /// rest of the header.
  Operand parseHeaderExpression() {
    if (const auto value = expressions.parse())
      return *value;
    skipToBoundary();
    headerHasError = true;
    return {lexer.range()};
  }

  void parseCondition(OpenBlock block) {
    const Operand condition = parseHeaderExpression();
    if (block.kind == Kind::While) {
      const Node *node =
          isNumber(condition.type) ? &sema.function().nodes[condition.node] : nullptr;
      const bool isEndless = node && node->op == Op::Int && node->bits() != 0;
      block.endIsReachable = isReachable && !isEndless;
    }
    block.branch = sema.branchIfFalse(condition, block.keyword);
    openBlock(std::move(block));
  }

  void parseWhile(SourceRange at) {
    OpenBlock loop{Kind::While, at};
    loop.header = sema.function().nodes.nextId();
    parseCondition(std::move(loop));
  }

  void parseFor(SourceRange at) {
    const bool inParens = lexer.accept(Token::LeftParen);
    const Lexeme name = lexer.current();
    Operand first{at};
    Operand last{at};
    auto expect = [&](Token token, std::string_view wanted) {
      headerHasError = headerHasError || !lexer.expect(token, wanted);
      return !headerHasError;
    };
    if (expect(Token::Name, "a name") && expect(Token::In, "'in'"))
      first = sema.convert(parseHeaderExpression(), Type::Int, "a range");
    if (expect(Token::Range, "'..'"))
      last = sema.convert(parseHeaderExpression(), Type::Int, "a range");
    if (inParens)
      expect(Token::RightParen, "')'");
    warnIfDescending(first, last);

    OpenBlock loop{Kind::For, at};
    loop.endIsReachable = isReachable;
    loop.counter = sema.build(at).variable(Type::Int);
    sema.store(loop.counter, first, at);
    loop.header = sema.function().nodes.nextId();
    const Operand index = loop.index = sema.load(loop.counter, at);
    loop.branch = sema.branchIfFalse(sema.apply(builtin<Op::Lt>, std::array{index, last}, at), at);
    openBlock(std::move(loop));
    if (name.token == Token::Name) {
      sema.startDeclaration(at);
      sema.bind(mentionOf(name, sema), index);
    }
  }

  void warnIfDescending(const Operand &first, const Operand &last) {
    if (diagnostics.hasErrors())
      return;
    const Function &function = sema.function();
    const Node &from = function.nodes[rootOf(function, first.node)];
    const Node &to = function.nodes[rootOf(function, last.node)];
    if (std::int64_t count = 0; from.op == Op::Int && to.op == Op::Int &&
                                !__builtin_sub_overflow(from.bits(), to.bits(), &count) &&
                                count > 0)
      diagnostics.warn(first.range.joinedWith(last.range), Diag::EmptyRange, {count, from.bits()});
  }

  void parseLoopJump(Token keyword, SourceRange at) {
    if (loops.empty()) {
      diagnostics.report(at, Diag::OutsideLoop, {quote(source.text(at))});
    } else {
      OpenBlock &loop = blocks[loops.back()];
      (keyword == Token::Break ? loop.exits : loop.continues).push_back(sema.build(at).jump());
      loop.endIsReachable |= keyword == Token::Break && isReachable;
      isReachable = false;
    }
    endStatement(true);
  }

  void openBlock(OpenBlock block) {
    if (!lexer.is(Token::LeftBrace)) {
      if (!headerHasError)
        lexer.is(Token::Assign) || lexer.is(Token::Comma) ? expressions.reportStrayToken("'{'")
                                                          : lexer.reportExpected("'{'");
      skipToBoundary();
    }
    headerHasError = false;
    block.brace = lexer.range();
    if (!lexer.accept(Token::LeftBrace))
      return;
    block.startIsReachable = isReachable;
    if (block.kind == Kind::Function)
      isReachable = true;
    else
      sema.enterBlock();
    if (block.kind == Kind::While || block.kind == Kind::For)
      loops.push_back(blocks.size());
    blocks.push_back(std::move(block));
  }

  void closeBlock() {
    const SourceRange at = lexer.range();
    if (blocks.empty())
      diagnostics.report(at, Diag::Unmatched, {"'}'"});
    lexer.advance();
    if (blocks.empty())
      return;
    OpenBlock block = std::move(blocks.back());
    blocks.pop_back();
    if (block.kind == Kind::Function)
      return closeFunction(block, at);
    sema.leaveBlock(at);
    if (block.kind == Kind::Plain)
      return;
    if (block.kind == Kind::While || block.kind == Kind::For) {
      closeLoop(block, at);
    } else {
      block.endIsReachable |= isReachable;
      if (block.kind == Kind::Then && lexer.accept(Token::Else))
        return openElse(std::move(block), at);
      block.endIsReachable |= block.kind == Kind::Then && block.startIsReachable;
    }
    if (block.kind != Kind::Else)
      block.exits.push_back(block.branch);
    for (const NodeId exit : block.exits)
      sema.function().land(exit);
    isReachable = block.endIsReachable;
  }

  /// A chain of `else if` reuses one OpenBlock, whose exits all land after the last arm.
  void openElse(OpenBlock block, SourceRange at) {
    block.exits.push_back(sema.build(at).jump());
    sema.function().land(block.branch);
    isReachable = block.startIsReachable;
    block.keyword = lexer.range();
    if (lexer.accept(Token::If))
      return parseCondition(std::move(block));
    block.kind = Kind::Else;
    openBlock(std::move(block));
  }

  void closeLoop(const OpenBlock &loop, SourceRange at) {
    loops.pop_back();
    for (const NodeId jump : loop.continues)
      sema.function().land(jump);
    if (loop.kind == Kind::For) {
      const std::array addends{loop.index, sema.literal(1, at)};
      sema.store(loop.counter, sema.apply(builtin<Op::Add>, addends, at), at);
    }
    sema.build(loop.keyword).closeLoop(loop.header);
  }

  void closeFunction(const OpenBlock &block, SourceRange at) {
    const Function &function = sema.function();
    if (function.results.empty()) {
      sema.returnFromFunction(std::nullopt, at);
    } else if (isReachable) {
      diagnostics.report(at, Diag::MissingReturn, {sema.quoted(function.name)});
      diagnostics.report(function.range, Diag::DeclaredHere, {sema.quoted(function.name)});
    } else if (function.nodes.empty() || function.nodes.back().op != Op::Return ||
               std::ranges::any_of(function.nodes, [&](const Node &node) {
                 return node.isJump() && node.target() == function.nodes.nextId();
               })) {
      // This return is unreachable, but gives the jumps that are never taken a place to land.
      sema.returnFromFunction(sema.literal(0, at), at);
    }
    sema.leaveFunction();
    isReachable = block.startIsReachable;
  }

  const Source &source;
  DiagnosticList &diagnostics;
  Sema sema;
  std::vector<FunctionSite> sites;
  std::size_t nextSite = 0;
  InfixLexer lexer;
  SlashComments comments;
  ExpressionParser expressions;

  std::vector<OpenBlock> blocks;
  /// The positions of the loops in `blocks`.
  std::vector<std::size_t> loops;
  bool isReachable = true;
  bool headerHasError = false;
  /// The value of the latest top-level expression statement, which may be the program's result.
  std::optional<Operand> result;
  /// The half-open range of the nodes of `result`.
  std::pair<NodeId, NodeId> resultNodes;
  UnusedValues unused;
  /// The calculator's stack, on which each top-level expression statement pushes its value.
  std::vector<Operand> stack;
};

} // namespace

Module parseInfix(const Source &source, const Options &options, const Surroundings &surroundings,
                  DiagnosticList &diagnostics) {
  return InfixParser(source, options, surroundings, diagnostics).run();
}

} // namespace rpn
