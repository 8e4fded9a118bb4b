#include "Parse/Mu/Lexer.h"

#include "Parse/Mu/Number.h"

namespace rpn::muparser {

/// The built-in binary operators and their precedences. The first match wins, so an operator comes
/// before any that is a prefix of it.
static constexpr auto builtinOperators = std::to_array<std::pair<std::string_view, int>>({
    {"+", 5},
    {"-", 5},
    {"*", 6},
    {"/", 6},
    {"^", 7},
    {"<=", 4},
    {">=", 4},
    {"!=", 4},
    {"==", 4},
    {"<", 4},
    {">", 4},
    {"&&", 2},
    {"||", 1},
    {"=", -1},
});

static const std::pair<std::string_view, int> *findBuiltinOperator(std::string_view text) {
  const auto *found = std::ranges::find_if(builtinOperators, [&](const auto &each) {
    return text[0] == each.first[0] && text.starts_with(each.first);
  });
  return found == builtinOperators.end() ? nullptr : found;
}

Lexer::Lexer(const Source &source, Dialect &dialect) : text(source.text()), dialect(dialect) {
  for (const char c : dialect.nameCharacters)
    isNameCharacter[static_cast<unsigned char>(c)] = true;
}

std::string_view Lexer::name() const {
  std::size_t end = offset;
  while (end < text.size() && isNameCharacter[static_cast<unsigned char>(text[end])])
    ++end;
  return text.substr(offset, end - offset);
}

void Lexer::refuse(Fault fault, std::string_view token, std::size_t skipped) const {
  const auto end = static_cast<std::uint32_t>(std::min(offset + token.size(), text.size()));
  throw Refusal{{fault, static_cast<int>(offset + skipped), std::string(token), offset},
                {offset, end},
                isValueDue() ? "a value" : "an operator"};
}

Token Lexer::take(Kind kind, std::size_t size, Callable callable) {
  const std::uint32_t begin = std::exchange(offset, offset + static_cast<std::uint32_t>(size));
  return {kind, {begin, offset}, 0, callable};
}

Token Lexer::takeIf(bool isAllowed, Fault fault, Kind kind, std::size_t size, Callable callable) {
  if (!isAllowed)
    refuse(fault, rest().substr(0, size));
  return take(kind, size, callable);
}

Token Lexer::next() {
  for (; offset < text.size() && text[offset] > 0 && text[offset] <= ' '; ++offset)
    if (text[offset] > '\r' && text[offset] < ' ')
      refuse(Fault::ControlCharacter, {});
  const Token token = scan();
  startsCall =
      std::exchange(mayTakeNothing, token.kind == Kind::Function && !token.callable.takesString);
  isAfterHostOperator = token.kind == Kind::Binary && token.callable.callback;
  previous = token.kind;
  return token;
}

Token Lexer::scan() {
  if (offset == text.size() || text[offset] == '\0')
    return scanEnd();
  if (const auto token = scanHostOperator())
    return *token;
  const std::string_view word = name();
  const std::size_t after = dialect.isForCommandLine
                                ? text.find_first_not_of(" \t\r\n", offset + word.size())
                                : offset + word.size();
  if (!word.empty() && after < text.size() && text[after] == '(')
    if (const auto function = dialect.find(Role::Function, word))
      return takeIf(isValueDue(), Fault::UnexpectedFunction, Kind::Function, word.size(),
                    *function);
  if (const auto token = scanPunctuation())
    return *token;
  if (const auto token = scanValue(word))
    return *token;
  if (const auto token = scanString(word))
    return *token;
  if (const auto token = scanPrefix())
    return *token;
  if (!isValueDue() && previous != Kind::Postfix && previous != Kind::String)
    if (const auto found = dialect.find(Role::Postfix, rest()))
      return take(Kind::Postfix, found->name.size(), *found);
  if (word.empty() || !dialect.createsVariables())
    refuse(Fault::UnknownToken, word.empty() ? rest() : word);
  if (!isValueDue())
    refuse(Fault::UnexpectedVariable, word);
  const std::string_view variable = dialect.findVariable(word, true);
  return takeIf(!variable.empty(), Fault::UnknownToken, Kind::Variable, word.size(), {variable});
}

Token Lexer::scanEnd() {
  if (previous == Kind::Start)
    throw Refusal{{Fault::Empty, -1, {}}, {}, {}};
  if (isValueDue())
    refuse(Fault::UnexpectedEnd, {});
  if (depth != 0)
    refuse(Fault::MissingParenthesis, ")");
  return take(Kind::End, 0);
}

/// A host's operator wins even over a longer built-in one, unless the built-in spans exactly the
/// operator characters that stand here. On the command line the built-in always wins.
std::optional<Token> Lexer::scanHostOperator() {
  const auto found = dialect.find(Role::Binary, rest());
  if (!found)
    return std::nullopt;
  const auto *builtin = dialect.hasBuiltinOperators ? findBuiltinOperator(rest()) : nullptr;
  if (builtin && (dialect.isForCommandLine ||
                  rest().find_first_not_of(dialect.operatorCharacters) == builtin->first.size()))
    return std::nullopt;
  return isValueDue() ? scanPrefix() : take(Kind::Binary, found->name.size(), *found);
}

std::optional<Token> Lexer::scanPrefix() {
  const auto found = dialect.find(Role::Prefix, rest());
  if (!found)
    return std::nullopt;
  if (!isValueDue() || previous == Kind::Prefix)
    refuse(Fault::UnexpectedOperator, found->name, found->name.size());
  return take(Kind::Prefix, found->name.size(), *found);
}

std::optional<Token> Lexer::scanPunctuation() {
  if (const auto *builtin = findBuiltinOperator(rest())) {
    const auto [symbol, precedence] = *builtin;
    const bool startsAssignment = symbol == "=" || (symbol == "==" && !dialect.hasBuiltinOperators);
    if (startsAssignment && previous != Kind::Variable)
      refuse(Fault::UnexpectedOperator, "=");
    if (const auto sign = dialect.hasBuiltinOperators && isValueDue() ? scanPrefix() : std::nullopt)
      return sign;
    if (dialect.hasBuiltinOperators)
      return takeIf(!isValueDue(), Fault::UnexpectedOperator,
                    symbol == "=" ? Kind::Assign : Kind::Binary, symbol.size(),
                    {.name = symbol,
                     .arity = 2,
                     .builtin = symbol,
                     .precedence = precedence,
                     .groupsRight = symbol == "^"});
  }
  const char c = text[offset];
  if (c == '(') {
    ++depth;
    return takeIf(isValueDue(), Fault::UnexpectedParenthesis, Kind::Open, 1);
  }
  if (c == ')')
    return takeIf(depth-- != 0 && (!isValueDue() || startsCall), Fault::UnexpectedParenthesis,
                  Kind::Close, 1);
  const bool isAfterArm = previous == Kind::Question || previous == Kind::Colon;
  const bool isLax = previous == Kind::Prefix || previous == Kind::Separator || isAfterHostOperator;
  if (c == '?' || c == ':')
    return takeIf((!isValueDue() && previous != Kind::String) || isLax,
                  Fault::UnexpectedConditional, c == '?' ? Kind::Question : Kind::Colon, 1);
  if (c == dialect.separator)
    return takeIf(!isValueDue() || isAfterArm, Fault::UnexpectedSeparator, Kind::Separator, 1);
  return std::nullopt;
}

std::optional<Token> Lexer::scanValue(std::string_view word) {
  std::optional<double> number = word.empty() ? std::nullopt : dialect.findConstant(word);
  auto end = static_cast<std::uint32_t>(offset + (number ? word.size() : 0));
  number = number ? number : dialect.readNumber(text, end);
  if (!number && dialect.hasDecimalNumbers)
    number = readNumber(text, end, dialect.decimalMark, dialect.groupMark);
  if (number) {
    Token token = takeIf(isValueDue(), Fault::UnexpectedNumber, Kind::Number, end - offset);
    token.number = *number;
    return token;
  }
  const std::string_view variable = word.empty() ? word : dialect.findVariable(word, false);
  if (variable.empty())
    return std::nullopt;
  return takeIf(isValueDue(), Fault::UnexpectedVariable, Kind::Variable, word.size(), {variable});
}

/// A quote after a backslash does not end a literal. Only a host's functions can take strings.
std::optional<Token> Lexer::scanString(std::string_view word) {
  const bool isAllowed = isValueDue() && previous != Kind::Prefix && !dialect.isForCommandLine;
  if (!word.empty() && dialect.isString(word))
    return takeIf(isAllowed, Fault::UnexpectedVariable, Kind::String, word.size());
  if (text[offset] != '"')
    return std::nullopt;
  std::size_t close = rest().find('"', 1);
  while (close != std::string_view::npos && rest()[close - 1] == '\\')
    close = rest().find('"', close + 1);
  if (close == std::string_view::npos)
    refuse(Fault::UnterminatedString, "\"");
  return takeIf(isAllowed, Fault::UnexpectedString, Kind::String, close + 1);
}

} // namespace rpn::muparser
