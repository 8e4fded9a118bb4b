#include "rpn/Session.h"

#include "Engine/Executable.h"
#include "Parse/Parse.h"
#include "Parse/PostfixDefinitions.h"
#include "rpn/detail/Rules.h"

namespace rpn {

struct Session::State {
  /// Each input is appended to all the text entered before it, so that an error in an earlier
  /// function can still show its source line.
  [[nodiscard]] std::shared_ptr<Input> inputFor(std::string_view text) const {
    auto input = std::make_shared<Input>(history + std::string(text), options);
    input->source.start = static_cast<std::uint32_t>(history.size());
    input->surroundings.earlier = &carried;
    return input;
  }

  Options options;
  std::string history;
  SessionState carried;
  std::shared_ptr<const Input> latestInput;
};

Session::Session(Options options) : state(std::make_unique<State>()) {
  if (!options.params.empty() || !options.gradients.empty() || options.syntax == Syntax::IR ||
      options.syntax == Syntax::MuParser)
    throwError(Diag::BadOption,
               {"the calculator takes no parameters, derivatives or IR, nor muparser's syntax"});
  state->options = std::move(options);
  state->carried.definitions.functions.emplace_back();
  state->carried.definitions.wraps = state->options.overflow == Overflow::Wrap;
  state->carried.definitions.checksFinite = state->options.checkFinite;
}

Session::Session(Session &&) noexcept = default;
Session &Session::operator=(Session &&) noexcept = default;
Session::~Session() = default;

/// The first error from parsing the input in the given syntax, if there is one.
static std::optional<FirstError> firstError(const Input &input, Syntax syntax) {
  DiagnosticList diagnostics(1);
  (syntax == Syntax::Infix ? parseInfix : parsePostfix)(input.source, input.options,
                                                        input.surroundings, diagnostics);
  return diagnostics.firstError();
}

/// An input is unfinished if it is valid in neither syntax, and in at least one it ends inside a
/// construct. A trailing operator alone does not count: `1 +` is far more likely to be postfix that
/// lacks a value.
bool Session::isUnfinished(std::string_view text) const {
  if (text.find('\0') != std::string_view::npos)
    return false;
  const std::shared_ptr<Input> input = state->inputFor(text);
  bool endsInsideConstruct = false;
  for (const Syntax syntax : {Syntax::Infix, Syntax::Postfix}) {
    if (state->options.syntax != Syntax::Auto && state->options.syntax != syntax)
      continue;
    const auto error = firstError(*input, syntax);
    if (!error)
      return false;
    endsInsideConstruct |= error->isAtEnd && error->isInsideConstruct;
  }
  return endsInsideConstruct;
}

/// `3 -1` is valid in both syntaxes, but whoever types it means two numbers.
static bool hasSignedNumber(std::string_view text) {
  for (std::size_t at = text.find(" -"); at != std::string_view::npos; at = text.find(" -", at + 1))
    if (at + 2 < text.size() && (detail::isDigit(text[at + 2]) || text[at + 2] == '.'))
      return true;
  return false;
}

/// `60 //` is a number and a comment in both syntaxes, but only postfix warns that it does not
/// divide the top of the stack.
static bool isDivisorAndSlashes(std::string_view text) {
  auto trimmed = [](std::string_view part) {
    return part.substr(0, part.find_last_not_of(" \t\r\n") + 1);
  };
  text = trimmed(text);
  return text.ends_with("//") &&
         trimmed(text.substr(0, text.size() - 2)).find_first_of(" \t\r\n") ==
             std::string_view::npos;
}

/// Giving Syntax::Auto leaves the choice to parse(), which reports the errors of whichever syntax
/// gets further.
static Syntax chooseSyntax(const Input &input, std::string_view text) {
  const auto infix = firstError(input, Syntax::Infix);
  const auto postfix = firstError(input, Syntax::Postfix);
  if (!postfix)
    return infix || hasSignedNumber(text) || isDivisorAndSlashes(text) ? Syntax::Postfix
                                                                       : Syntax::Auto;
  if (!infix)
    return Syntax::Auto;
  // Postfix takes `g = 1;` for a comparison with the stack's top, and only fails at the ';'.
  if (postfix->diag == Diag::Unmatched && infix->diag == Diag::Immutable)
    return Syntax::Infix;
  // Prefer postfix's error for `swap` or `2 *` on too short a stack, where infix has no useful one.
  const bool failsAtLineStart =
      !infix->range.isNowhere() && input.source.locate(infix->range.begin).column == 1;
  const bool isVague = infix->diag == Diag::UnknownName || infix->diag == Diag::NotCalled ||
                       infix->diag == Diag::MissingSemicolon || infix->isAtEnd || failsAtLineStart;
  return postfix->diag == Diag::StackUnderflow && isVague && !infix->isInsideConstruct
             ? Syntax::Postfix
             : Syntax::Auto;
}

/// Records the postfix words that the input defines. A new word replaces a variable or word of the
/// same name, and a new function replaces a word.
static void carryWords(const Input &input, SessionState &next) {
  for (const Function &function : next.definitions.functions)
    if (function.name != NameId::None && function.range.begin >= input.source.start)
      next.words.erase(std::string(next.definitions.names[function.name]));
  if (input.options.syntax != Syntax::Postfix)
    return;
  DiagnosticList none;
  const Definitions definitions(input.source, input.surroundings, none);
  for (const Definition &word : std::span(definitions.all).subspan(definitions.earlierCount)) {
    if (word.signature)
      continue;
    next.words[std::string(word.name.text)] = word.name.range.begin;
    std::erase_if(next.variables, [&](const auto &each) {
      return next.definitions.names[each.name] == word.name.text;
    });
  }
}

void Session::enter(std::string_view text) {
  const std::shared_ptr<Input> input = state->inputFor(text);
  if (input->options.syntax == Syntax::Auto && text.find('\0') == std::string_view::npos)
    input->options.syntax = chooseSyntax(*input, text);
  SessionState next{
      withinMemory([&] { return readModuleAndWarn(*input); }), state->carried.words, {}, {}};
  const Function &main = next.definitions.main();
  const std::vector<Value> results =
      detail::ProgramAccess::wrap(std::make_shared<Executable>(input, next.definitions))
          .run(state->carried.stack);
  const auto returned = main.operands(main.nodes.back());
  for (std::size_t i = 0; i < results.size(); ++i) {
    const Port &port = main.results[i];
    if (port.name == NameId::None)
      next.stack.push_back(results[i]);
    else
      next.variables.push_back(
          {port.name, results[i], main.nodes[returned[i]].op == Op::Load, port.range});
  }
  carryWords(*input, next);
  state->history = std::string(input->source.text()) + '\n';
  state->carried = std::move(next);
  state->latestInput = input;
}

std::span<const Value> Session::stack() const { return state->carried.stack; }

void Session::clearStack() { state->carried.stack.clear(); }

std::vector<std::string> Session::names() const {
  const SessionState &carried = state->carried;
  std::vector<std::string> list;
  list.reserve(carried.variables.size() + carried.words.size());
  for (const SessionState::Variable &variable : carried.variables)
    list.emplace_back(carried.definitions.names[variable.name]);
  for (const auto &[word, offset] : carried.words)
    list.push_back(word);
  for (const Function &function : carried.definitions.functions)
    if (function.name != NameId::None && !function.isReplaced && !function.isGenerated)
      list.emplace_back(carried.definitions.names[function.name]);
  return list;
}

std::string Session::emitLatest(Output output) const {
  if (!state->latestInput)
    return "";
  return emitModule(state->carried.definitions, *state->latestInput,
                    {.output = output, .name = "line", .cpu = "native"}, true);
}

} // namespace rpn
