// The tokens of muparser's language.
//
// The host decides what is a name and what an operator, and the two may share characters. So the
// order of the attempts is part of the language, and so is whether a value is due. The lexer keeps
// track of that, and reports a token that cannot follow the one before. As muparser does, it lets
// some misplaced '?', ':' and separators pass, so that the same error comes first.
#pragma once

#include "Basic/Source.h"
#include "rpn/detail/MuDialect.h"

#include <array>

namespace rpn::muparser {

/// A Mistake with what our own diagnostics need.
struct Refusal : Mistake {
  SourceRange range;
  /// What should stand there.
  std::string wanted;
};

struct Token {
  enum class Kind : std::uint8_t {
    // clang-format off
    Number, Variable, String, Close, Postfix,
    // A value is due after each of the rest.
    Start, Function, Open, Separator, Question, Colon, Assign, Binary, Prefix, End,
    // clang-format on
  };

  Kind kind = Kind::Start;
  SourceRange range;
  double number = 0;
  /// For a Variable only its name counts.
  Callable callable{};
};

class Lexer {
public:
  Lexer(const Source &source, Dialect &dialect);

  /// Throws Refusal.
  Token next();
  /// Just after the latest token.
  [[nodiscard]] int position() const { return static_cast<int>(offset); }

private:
  using Kind = Token::Kind;

  [[nodiscard]] bool isValueDue() const { return previous >= Kind::Start; }
  [[nodiscard]] std::string_view rest() const { return text.substr(offset); }
  [[nodiscard]] std::string_view name() const;
  [[noreturn]] void refuse(Fault fault, std::string_view token, std::size_t skipped = 0) const;
  Token take(Kind kind, std::size_t size, Callable callable = {});
  Token takeIf(bool isAllowed, Fault fault, Kind kind, std::size_t size, Callable callable = {});

  Token scan();
  Token scanEnd();
  std::optional<Token> scanHostOperator();
  std::optional<Token> scanPrefix();
  std::optional<Token> scanPunctuation();
  std::optional<Token> scanValue(std::string_view word);
  std::optional<Token> scanString(std::string_view word);

  std::string_view text;
  Dialect &dialect;
  std::array<bool, 256> isNameCharacter{};
  std::uint32_t offset = 0;
  Kind previous = Kind::Start;
  /// The latest token is a function whose parentheses may be empty; or it is the '(' of one.
  bool mayTakeNothing = false;
  bool startsCall = false;
  bool isAfterHostOperator = false;
  std::size_t depth = 0;
};

} // namespace rpn::muparser
