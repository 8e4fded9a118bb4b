// The tokens of infix programs and of the IR's text.
#pragma once

#include "Parse/Scanner.h"

namespace rpn {

enum class Token : std::uint8_t {
  End,
  /// A malformed token, whose error has already been reported.
  Invalid,
  Number,
  Name,
  String,
  // clang-format off
  LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace,
  Comma, Semicolon, Colon, Question, Arrow, Range,
  Plus, Minus, Star, Slash, Percent, Power, Bang, Tilde, Ampersand, Bar, ShiftLeft, ShiftRight,
  Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, And, Or, Not,
  Assign, PlusAssign, MinusAssign, StarAssign, SlashAssign,
  // Statements start with these.
  Let, Var, In, Out, Fn, Extern, If, Else, While, For, Break, Continue, Return,
  // clang-format on
};

inline bool isAssignment(Token token) {
  return token >= Token::Assign && token <= Token::SlashAssign;
}
inline bool isStatementKeyword(Token token) { return token >= Token::Let; }

struct Lexeme {
  Token token = Token::End;
  SourceRange range;
  /// A name without its backticks, or a string with its escapes but without its quotes.
  std::string_view text;
  Value number;

  [[nodiscard]] bool isQuoted() const { return text.size() != range.end - range.begin; }
};

/// The characters that a string's lexeme stands for.
std::string unescape(std::string_view text);

/// A lexer that holds one current token. Once the limit on errors is reached, every token is End.
class InfixLexer {
public:
  InfixLexer(const Source &source, DiagnosticList &diagnostics)
      : InfixLexer(source, diagnostics, source.start) {}
  InfixLexer(const Source &source, DiagnosticList &diagnostics, std::uint32_t offset)
      : scanner(source, diagnostics) {
    scanner.offset = offset;
    advance();
  }

  [[nodiscard]] const Lexeme &current() const { return lexeme; }
  [[nodiscard]] Token token() const { return lexeme.token; }
  [[nodiscard]] SourceRange range() const { return lexeme.range; }
  [[nodiscard]] SourceRange previousRange() const { return previous; }
  [[nodiscard]] bool is(Token kind) const { return lexeme.token == kind; }
  /// Whether an assignment operator follows the current token.
  [[nodiscard]] bool assignmentFollows() const;
  [[nodiscard]] bool isFollowedBy(char next) const;
  /// Whether the current token is followed by an argument list: parentheses with a comma directly
  /// inside, and no '{' after them. This tells the call `if(c, a, b)` from an `if` statement.
  [[nodiscard]] bool argumentsFollow(const Source &source) const;
  [[nodiscard]] bool startsLine() const;
  /// Whether a `#` or `//` comment stands between the previous token and this one.
  [[nodiscard]] bool followsComment() const { return scanner.commentEnd > previous.end; }
  [[nodiscard]] bool isKeyword() const {
    return !is(Token::Name) && lexeme.text.data() == scanner.text.data() + lexeme.range.begin;
  }

  void advance();
  /// Like advance(), but first skips raw text that cannot end a statement or a block.
  void skim();
  bool accept(Token kind) {
    const bool matches = is(kind);
    if (matches)
      advance();
    return matches;
  }
  /// Takes a token of this kind, or reports that `wanted` was expected.
  bool expect(Token kind, std::string_view wanted);
  void reportExpected(std::string_view wanted);

private:
  bool skipTrivia(Scanner &from, bool report) const;
  Token scan();
  Token scanString();
  Token scanPunctuation();

  Scanner scanner;
  Lexeme lexeme;
  SourceRange previous;
};

} // namespace rpn
