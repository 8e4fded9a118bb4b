// Parses postfix programs. Each word acts on a stack of operands whose nodes Sema has already
// appended, so stack words such as `dup` make no code. The text may be read several times: until
// the types that cross control flow settle (PostfixControl.h), and again with the newer built-ins
// (Vocabulary).
#include "IR/ArrayWrites.h"
#include "Parse/Parse.h"
#include "Parse/PostfixControl.h"
#include "Parse/PostfixDefinitions.h"
#include "Parse/SlashComments.h"
#include "rpn/detail/Rules.h"

namespace rpn {
namespace {

using Kind = Word::Kind;

/// The top level, or a function.
struct Body {
  Body(FunctionId id, Sema &sema, Predeclarations &predeclared, DiagnosticList &diagnostics)
      : control(id, sema, stack, predeclared, diagnostics) {}

  PostfixStack stack;
  PostfixControl control;
};

/// A definition whose words are being read in place of the text's.
struct Expansion {
  const Definition *definition;
  SourceRange use;
  std::size_t position = 0;
};

/// Keeps old programs working. A free name is a parameter, so each new built-in would change the
/// meaning of some program. The text is therefore first read with only the words of the first
/// release. The *new words* count only if that fails, or if the text uses a newer type.
struct Vocabulary {
  bool hasNewWords = false;
  bool tookNewWordAsName = false;
  bool sawNewType = false;

  /// Call at a new word. Returns whether this reading treats it as a built-in or a type. If not,
  /// records that a new word was taken as a name.
  bool admitsNewWord() {
    tookNewWordAsName |= !hasNewWords;
    return hasNewWords;
  }
};

class PostfixParser {
public:
  PostfixParser(const Source &source, const Options &options, const Surroundings &surroundings,
                const Definitions &definitions, Predeclarations &predeclared,
                Vocabulary &vocabulary, DiagnosticList &diagnostics)
      : source(source), options(options), definitions(definitions), predeclared(predeclared),
        vocabulary(vocabulary), diagnostics(diagnostics),
        sema(source, options, surroundings, diagnostics), lexer(source, diagnostics),
        comments(source, sema), wordsLeft(wordsPerNode * options.limits.nodes) {}

  Module run() {
    declareFunctions();
    Word word = lexer.next();
    if (word.kind == Kind::LeftBrace) {
      declareProgramParams();
      word = lexer.next();
    }
    const std::vector<Operand> earlier =
        sema.isInSession() ? sema.resumeSession() : std::vector<Operand>();
    body = &main.emplace(FunctionId::Main, sema, predeclared, diagnostics);
    for (const Operand &entry : earlier)
      body->stack.push(entry);
    if (word.kind == Kind::End && word.followsComment)
      comments.checkAfterWord(source.start, body->stack.depth(), false);
    while (word.kind != Kind::End) {
      const std::size_t depthBefore = body->stack.depth();
      read(word);
      if (options.trace && word.kind != Kind::Colon && word.kind != Kind::Semicolon)
        showStack(word);
      const Word following = next();
      if (following.followsComment) [[unlikely]]
        comments.checkAfterWord(word.range.end, body->stack.depth(), isOperand(word, depthBefore));
      word = following;
    }
    if (!sema.inFunction())
      endProgram(word.range);
    for (const Port &param : sema.function().params)
      vocabulary.sawNewType |= param.type != sema.floatType() && !isOriginal(param.type);
    comments.report("'a b / floor' or 'a b idiv', in infix 'floor(a / b)'", diagnostics);
    return sema.finish();
  }

private:
  /// Stack words make no nodes, so the limit on nodes does not bound the expansion of user-defined
  /// words. The expanded words have their own limit, which is this multiple of the limit on nodes.
  static constexpr std::uint64_t wordsPerNode = 2;

  Port portOf(const Word &word) {
    vocabulary.sawNewType |= !isOriginal(word.annotation);
    return {sema.intern(word.text), word.annotation == Type::Void ? Type::Float : word.annotation,
            word.range};
  }
  Mention mentionOf(const Word &word) {
    return {sema.intern(word.text), word.range, word.kind == Kind::QuotedName};
  }

  void declareFunctions() {
    for (const Definition &definition : definitions.all) {
      if (!definition.signature)
        continue;
      Function declared;
      declared.name = sema.intern(definition.name.text);
      declared.range = definition.name.range;
      for (const Word &param : definition.signature->params)
        declared.params.push_back(portOf(param));
      Type result = definition.signature->result;
      vocabulary.sawNewType |= !isOriginal(result);
      if (const auto named = definition.signature->newResult; named && vocabulary.admitsNewWord())
        result = *named;
      if (result != Type::Void)
        declared.results = {{NameId::None, result, declared.range}};
      sema.declareFunction(std::move(declared), true);
      needsResult = false;
    }
  }

  void declareProgramParams() {
    const auto signature = parsePostfixSignature(lexer, diagnostics);
    if (signature && signature->dashes)
      diagnostics.report(*signature->dashes, Diag::Expected, {"a name or '}'", "'--'"});
    if (!signature || signature->dashes)
      return diagnostics.stop();
    for (const Word &param : signature->params)
      sema.declareProgramParam(portOf(param));
  }

  /// The next word, from the innermost expansion or else from the text. The `;` of a user-defined
  /// word is skipped. That of a function is returned, so that read() ends the function.
  Word next() {
    while (!expansions.empty() && !diagnostics.isFull()) {
      Expansion &expansion = expansions.back();
      const Word &word = expansion.definition->body[expansion.position++];
      if (expansion.definition->signature)
        diagnostics.advanceTo(word.range.begin);
      if (word.kind != Kind::Semicolon)
        return word;
      const bool endsFunction = expansion.definition->signature.has_value();
      expansions.pop_back();
      if (endsFunction)
        return word;
    }
    return lexer.next();
  }

  void read(const Word &word) {
    if (word.kind != Kind::Colon && !sema.inFunction())
      lastTopLevelWord = word;
    switch (word.kind) {
    case Kind::Number:
      vocabulary.sawNewType |= word.number.isComplex();
      return body->stack.push(sema.literal(word.number, word.range));
    case Kind::Name:
    case Kind::QuotedName: return readName(word);
    case Kind::Symbol: readBuiltin(word); return;
    case Kind::To:
    case Kind::Out: return readStore(word);
    case Kind::Colon: return readDefinition(word);
    case Kind::Semicolon:
      if (sema.inFunction())
        return endFunction(word);
      return fatal(word.range, Diag::Unmatched, {"';'"});
    case Kind::LeftBrace: return fatal(word.range, Diag::MisplacedParams);
    case Kind::RightBrace: return fatal(word.range, Diag::Unmatched, {"'}'"});
    case Kind::Dashes: return fatal(word.range, Diag::UnknownWord, {"'--'"});
    case Kind::Invalid: return pushUnknown(word);
    case Kind::If:
    case Kind::While:
    case Kind::Until: require(1, word); [[fallthrough]];
    default: return body->control.read(word);
    }
  }

  /// Whether the word that has just been read is a number, or a name that stands for one.
  [[nodiscard]] bool isOperand(const Word &word, std::size_t depthBefore) const {
    return (word.kind == Kind::Number || word.isName()) && body->stack.depth() > depthBefore &&
           body->stack.top(1)[0].range.begin == word.range.begin;
  }

  void showStack(const Word &word) {
    constexpr std::size_t mostShown = 16;
    std::vector<NodeId> entries;
    for (const Operand &entry : body->stack.top(std::min(body->stack.depth(), mostShown)))
      entries.push_back(entry.node);
    sema.build(word.range).add(Node{Op::ShowStack}.with(body->stack.depth()), entries);
  }

  void fatal(SourceRange at, Diag diag, DiagArgs args = {}) {
    diagnostics.report(at, diag, args);
    diagnostics.stop();
  }

  /// Pushes an Invalid operand for a word that had an error. The word's intended effect on the
  /// stack is unknown, so later errors about the depth are suppressed.
  void pushUnknown(const Word &word) {
    depthIsInDoubt = true;
    body->stack.push({word.range});
  }

  void noteStack() {
    constexpr std::size_t mostShown = 6;
    const std::size_t shown = std::min(body->stack.depth(), mostShown);
    std::string held = shown < body->stack.depth() ? "..." : "";
    for (const Operand &entry : body->stack.top(shown))
      held += (held.empty() ? "" : ", ") + (entry.range.begin == entry.range.end
                                                ? "an earlier value"
                                                : quote(source.text(entry.range)));
    if (shown != 0)
      diagnostics.report(SourceRange::nowhere(), Diag::StackHeld, {held});
  }

  /// Ensures that the stack has `count` entries. If it has fewer, reports an underflow and replaces
  /// them with Invalid operands.
  void require(std::size_t count, const Word &word) {
    const std::size_t depth = body->stack.depth();
    if (depth >= count)
      return;
    if (!depthIsInDoubt) {
      const std::string has = countOf(depth, "value");
      diagnostics.report(word.range, Diag::StackUnderflow,
                         {quote(word.text), countOf(count, "value"),
                          depth == 0 ? "none" : has.substr(0, has.find(' '))});
      noteStack();
      const auto outermost = std::ranges::find_if(
          expansions, [](const Expansion &each) { return !each.definition->signature; });
      if (outermost != expansions.end())
        diagnostics.report(outermost->use, Diag::InWord, {quote(source.text(outermost->use))});
    }
    body->stack.drop(depth);
    for (std::size_t i = 0; i < count; ++i)
      pushUnknown(word);
  }

  void replaceTop(std::size_t count, Operand value) {
    for (const Operand &argument : body->stack.top(count))
      value.range = value.range.joinedWith(argument.range);
    body->stack.drop(count);
    if (value.type != Type::Void)
      body->stack.push(value);
  }

  /// Whether the operand could be a truth value. Operand::isTruth is lost in a variable or a call,
  /// so an int from either counts, as do the literals 0 and 1.
  [[nodiscard]] bool mayBeTruth(const Operand &value) {
    if (!value.isValid() || value.isTruth)
      return true;
    const Node &node = sema.function().nodes[rootOf(sema.function(), value.node)];
    return value.type == Type::Int && (node.op == Op::Load || node.op == Op::Call ||
                                       (node.op == Op::Int && (node.bits() | 1) == 1));
  }

  bool readBuiltin(const Word &word) {
    if (const auto found = findBuiltin(word.text)) {
      const std::size_t arity = found->info().arity;
      if (isNewWord(word.text) && (body->stack.depth() < arity || !vocabulary.admitsNewWord()))
        return false;
      require(arity, word);
      if (word.text == "!" && !mayBeTruth(body->stack.top(1)[0]))
        diagnostics.warn(word.range, Diag::BangIsNot);
      replaceTop(arity, sema.apply(*found, body->stack.top(arity), word.range));
      return true;
    }
    if (const Collective *found = findCollective(word.text); found && found->isInPostfix()) {
      if (body->stack.depth() < found->arity || !vocabulary.admitsNewWord())
        return false;
      replaceTop(found->arity,
                 sema.applyCollective(*found, body->stack.top(found->arity), word.range));
      return true;
    }
    if (word.text == "." || detail::equalsIgnoringCase(word.text, "print")) {
      require(1, word);
      replaceTop(1, sema.print(body->stack.top(1), word.range));
      needsResult &= sema.inFunction();
      return true;
    }
    for (const detail::Shuffle &shuffle : detail::shuffles) {
      if (!detail::equalsIgnoringCase(word.text, shuffle.word))
        continue;
      require(shuffle.inputs, word);
      std::array<Operand, 3> inputs;
      std::ranges::copy(body->stack.top(shuffle.inputs), inputs.begin());
      body->stack.drop(shuffle.inputs);
      for (const char position : shuffle.outputs) {
        inputs[position - '0'].isShared = true;
        body->stack.push(inputs[position - '0']);
      }
      return true;
    }
    return false;
  }

  void readName(const Word &word) {
    if (word.annotation != Type::Void)
      return fatal(word.range, Diag::MisplacedParams);
    const Mention name = mentionOf(word);
    const Binding *binding = sema.findBinding(name.name);
    const Definition *definition = definitions.all.empty() ? nullptr : definitions.find(word.text);
    const bool hides = binding && binding->kind != Binding::Kind::Out &&
                       (binding->owner != FunctionId::Main || !sema.inFunction());
    if (!hides && definition && !definition->signature)
      return expand(*definition, word);
    if (const FunctionId callee = sema.findFunction(name.name);
        !hides && callee != FunctionId::None)
      return call(callee, word);
    if (!hides && !name.isQuoted && !sema.surroundings.hides(word.text) && readBuiltin(word))
      return;
    body->control.checkIsSet(name);
    const Operand value = sema.use(name);
    if (!value.isValid() && !binding)
      sema.suggest(name, true);
    if (!binding && !suspect && body->stack.depth() != 0 && sema.isParam(name.name) &&
        word.text.size() > 2)
      suspect = name;
    value.isValid() ? body->stack.push(value) : pushUnknown(word);
  }

  void call(FunctionId callee, const Word &word) {
    const std::size_t arity = sema.arityOf(callee);
    require(arity, word);
    replaceTop(arity, sema.call(callee, body->stack.top(arity), word.range));
  }

  void expand(const Definition &definition, const Word &word) {
    const bool isOutermost = expansions.empty() || expansions.back().definition->signature;
    if (isOutermost && definition.expandedSize > wordsLeft)
      return fatal(word.range, Diag::TooManyNodes, {options.limits.nodes});
    wordsLeft -= isOutermost ? definition.expandedSize : 0;
    expansions.push_back({&definition, word.range});
  }

  void readStore(const Word &word) {
    require(1, word);
    const Word target = next();
    if (!target.isName() || target.annotation != Type::Void) {
      reportExpected(diagnostics, "a name after " + quote(word.text), target);
      return diagnostics.stop();
    }
    if (word.kind == Kind::To)
      return body->control.assign(mentionOf(target), body->stack.pop());
    if (sema.inFunction() || body->control.isNested())
      return fatal(word.range, Diag::TopLevelOnly, {"'out'"});
    sema.declareOut(mentionOf(target), body->stack.pop());
  }

  void readDefinition(const Word &colon) {
    if (body->control.isNested())
      return fatal(colon.range, Diag::TopLevelOnly, {"a definition"});
    if (nextDefinition == definitions.all.size()) {
      definitions.read(lexer, colon.range, diagnostics);
      return diagnostics.stop();
    }
    const Definition &definition = definitions.all[nextDefinition++];
    lexer.moveTo(definition.body.back().range.end);
    if (!definition.signature)
      return;
    const FunctionId id = sema.findFunction(sema.intern(definition.name.text));
    sema.enterFunction(id);
    body = &function.emplace(id, sema, predeclared, diagnostics);
    expansions.push_back({&definition, colon.range});
  }

  /// Checks that the stack ends with `wanted` entries.
  bool checkFinalDepth(std::size_t wanted, const std::string &what, SourceRange end) {
    const std::size_t depth = body->stack.depth();
    if (!body->control.checkClosed() || depthIsInDoubt)
      return false;
    if (depth == wanted)
      return true;
    const SourceRange at = depth > wanted ? body->stack.top(wanted + 1)[0].range : end;
    diagnostics.report(at, Diag::ValuesLeftOver,
                       {what, countOf(wanted, "value"), countOf(depth, "value")});
    noteStack();
    if (suspect && depth > wanted)
      sema.suggest(*suspect, true);
    return false;
  }

  void endFunction(const Word &semicolon) {
    const std::size_t results = sema.function().results.size();
    if (checkFinalDepth(results, sema.quoted(sema.function().name), semicolon.range))
      sema.returnFromFunction(results == 0 ? std::nullopt : std::optional(body->stack.pop()),
                              semicolon.range);
    sema.leaveFunction();
    body = &*main;
  }

  void endProgram(SourceRange end) {
    if (sema.isInSession())
      return body->control.checkClosed()
                 ? sema.suspendSession(body->stack.top(body->stack.depth()), end)
                 : void();
    if (!lastTopLevelWord && needsResult)
      return diagnostics.report(end, Diag::EmptyProgram);
    const bool hasResult = !sema.hasOuts() && (needsResult || body->stack.depth() != 0);
    if (checkFinalDepth(hasResult ? 1 : 0, sema.hasOuts() ? "a program with 'out'" : "a program",
                        lastTopLevelWord ? lastTopLevelWord->range : end))
      sema.returnFromProgram(hasResult ? std::optional(body->stack.pop()) : std::nullopt, end);
  }

  const Source &source;
  const Options &options;
  const Definitions &definitions;
  Predeclarations &predeclared;
  Vocabulary &vocabulary;
  DiagnosticList &diagnostics;
  Sema sema;
  PostfixLexer lexer;
  SlashComments comments;

  std::optional<Body> main;
  std::optional<Body> function;
  Body *body = nullptr;
  std::vector<Expansion> expansions;
  std::size_t nextDefinition = definitions.earlierCount;
  std::uint64_t wordsLeft;

  std::optional<Word> lastTopLevelWord;
  /// A free name that may be a misspelled function, which would explain values left over.
  std::optional<Mention> suspect;
  /// Whether the program must leave a value. One that prints, or defines functions, need not.
  bool needsResult = true;
  bool depthIsInDoubt = false;
};

Module readUntilSettled(const Source &source, const Options &options,
                        const Surroundings &surroundings, const Definitions &definitions,
                        Vocabulary &vocabulary, DiagnosticList &diagnostics) {
  constexpr int mostReadings = 32;
  Predeclarations predeclared;
  for (int reading = 0; reading < mostReadings; ++reading) {
    predeclared.nextJunction = 0;
    predeclared.hasChanged = false;
    Module module = PostfixParser(source, options, surroundings, definitions, predeclared,
                                  vocabulary, diagnostics)
                        .run();
    if (!predeclared.hasChanged)
      return module;
    diagnostics.clear();
  }
  diagnostics.advanceTo(static_cast<std::uint32_t>(source.text().size()));
  diagnostics.report({}, Diag::UnsettledTypes);
  return {};
}

} // namespace

Module parsePostfix(const Source &source, const Options &options, const Surroundings &surroundings,
                    DiagnosticList &diagnostics) {
  const Definitions definitions(source, surroundings, diagnostics);
  if (diagnostics.hasErrors())
    return {};
  Vocabulary vocabulary;
  Module module =
      readUntilSettled(source, options, surroundings, definitions, vocabulary, diagnostics);
  if (!vocabulary.tookNewWordAsName || (!diagnostics.hasErrors() && !vocabulary.sawNewType))
    return module;
  DiagnosticList again = diagnostics;
  again.clear();
  vocabulary.hasNewWords = true;
  Module newer = readUntilSettled(source, options, surroundings, definitions, vocabulary, again);
  // If the new built-ins only make the stack underflow before the first reading's error, the words
  // were probably meant as names. Keep the first reading's errors.
  if (const auto &error = again.firstError();
      !vocabulary.sawNewType && error && error->diag == Diag::StackUnderflow &&
      again.progressAtFirstError() < diagnostics.progressAtFirstError())
    return module;
  diagnostics = std::move(again);
  return newer;
}

} // namespace rpn
