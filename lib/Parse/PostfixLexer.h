// The words of postfix programs.
#pragma once

#include "IR/Ops.h"
#include "Parse/Scanner.h"

namespace rpn {

struct Word {
  enum class Kind : std::uint8_t {
    End,
    /// A malformed word, whose error has already been reported.
    Invalid,
    Number,
    Name,
    QuotedName,
    /// An operator, or `.`.
    Symbol,
    // clang-format off
    Colon, Semicolon, LeftBrace, RightBrace, Dashes,
    If, Else, Then, Begin, While, Repeat, Until, To, Out,
    // clang-format on
  };

  Kind kind = Kind::End;
  /// The type after a name, as in `n:int` or `x:float`, or Void if there is none.
  Type annotation = Type::Void;
  /// Whether a comment stands between the previous word and this one.
  bool followsComment = false;
  SourceRange range;
  /// A name without backticks or annotation; any other word as written.
  std::string_view text;
  Value number;

  [[nodiscard]] bool isName() const { return kind == Kind::Name || kind == Kind::QuotedName; }
};

/// Splits the text into words. Once the limit on errors is reached, every word is End.
class PostfixLexer {
public:
  PostfixLexer(const Source &source, DiagnosticList &diagnostics) : scanner(source, diagnostics) {}

  Word next();
  [[nodiscard]] std::uint32_t position() const { return scanner.offset; }
  void moveTo(std::uint32_t offset) { scanner.offset = offset; }

private:
  [[nodiscard]] bool atBoundary() const;
  Word::Kind scan(Word &word);
  Word::Kind scanNumber(Word &word, std::size_t signSize);
  Word::Kind scanSymbol(Word &word);
  void skipToBoundary();

  Scanner scanner;
  std::uint32_t previousEnd = 0;
};

/// Reports that `wanted` should stand where `found` does.
void reportExpected(DiagnosticList &diagnostics, std::string_view wanted, const Word &found);

} // namespace rpn
