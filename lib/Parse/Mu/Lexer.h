// The tokens of muparser's language.
//
// The host decides what is a name and what an operator, and the two may share characters. So the
// meaning of a text depends on the order in which the kinds of token are tried, and on whether a
// value is *due*, that is, expected next. The lexer tracks this, and reports a token that cannot
// follow the previous one. Like muparser, it lets some misplaced '?', ':' and separators pass, so
// that both report the same error first.
#pragma once

#include "Basic/Source.h"
#include "rpn/detail/MuDialect.h"

#include <array>

namespace rpn::muparser {

/// A Mistake, with the further details that RPN's own diagnostics need.
struct Refusal : Mistake {
  SourceRange range;
  /// A description of what was expected at `range`.
  std::string wanted;
};

struct Token {
  enum class Kind : std::uint8_t {
    // clang-format off
    Number, Variable, String, Close, Postfix,
    // A value is due after each of the following kinds.
    Start, Function, Open, Separator, Question, Colon, Assign, Binary, Prefix, End,
    // clang-format on
  };

  Kind kind = Kind::Start;
  SourceRange range;
  double number = 0;
  /// The function or operator. A Variable uses only the name.
  Callable callable{};
};

class Lexer {
public:
  Lexer(const Source &source, Dialect &dialect);

  /// Throws Refusal.
  Token next();
  /// The offset just after the latest token.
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
  /// Whether the latest token is a function whose parentheses may be empty.
  bool mayTakeNothing = false;
  /// Whether the latest token is the '(' of such a function.
  bool startsCall = false;
  bool isAfterHostOperator = false;
  std::size_t depth = 0;
};

} // namespace rpn::muparser
