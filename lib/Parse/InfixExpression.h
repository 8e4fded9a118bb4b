// Parses infix expressions by operator precedence, on explicit stacks so that nesting costs no
// recursion. Finished operands wait on one stack, and operators and open brackets on another. An
// operator is reduced, by a call of Sema, once the next token shows that its last operand is
// complete.
#pragma once

#include "Parse/InfixLexer.h"
#include "Parse/SlashComments.h"
#include "Sema/Sema.h"

namespace rpn {

inline Mention mentionOf(const Lexeme &name, Sema &sema) {
  return {sema.intern(name.text), name.range, name.isQuoted()};
}

class ExpressionParser {
public:
  ExpressionParser(const Source &source, InfixLexer &lexer, Sema &sema, SlashComments &comments,
                   DiagnosticList &diagnostics)
      : source(source), lexer(lexer), sema(sema), comments(comments), diagnostics(diagnostics) {}

  /// Parses the longest expression that starts at the current token. Returns nothing after a syntax
  /// error, from which the caller must recover.
  std::optional<Operand> parse();
  /// Reports the current token as unexpected after an expression. `wanted` says what was expected.
  void reportStrayToken(std::string_view wanted);
  /// Whether the latest parse() failed inside round or square brackets.
  [[nodiscard]] bool hasOpenBracket() const {
    return std::ranges::any_of(pending, [](const Pending &each) {
      return each.precedence == Precedence::Bracket && each.kind != Pending::Kind::Question;
    });
  }

  /// Loosest first.
  enum class Precedence : std::uint8_t {
    // clang-format off
    Bracket, Conditional, Or, And, Not, Comparison, BitOr, BitAnd, Shift, Sum, Product, Sign, Power,
    // clang-format on
  };

private:
  /// An operator that waits for its last operand, or a bracket that waits to be closed.
  struct Pending {
    enum class Kind : std::uint8_t {
      // clang-format off
      Prefix, Plus, Binary, And, Or, Colon,
      Paren, Index, Question,
      CallBuiltin, CallCollective, CallFunction, CallWhere, CallPrint, CallArray, CallLen,
      CallInvalid, List,
      // clang-format on
    };

    Kind kind;
    Precedence precedence;
    SourceRange range;
    Builtin builtin{};
    FunctionId callee = FunctionId::None;
    /// The number of arguments of a call, or elements of a list, read so far.
    std::uint32_t arguments = 0;
    const Collective *collective = nullptr;

    [[nodiscard]] bool hasCommas() const { return kind >= Kind::CallBuiltin; }
    [[nodiscard]] bool isCall() const { return hasCommas() && kind != Kind::List; }
    [[nodiscard]] bool takesAnyNumber() const {
      return collective ? collective->kind <= Collective::Mean
                        : builtin.has(Op::Min) || builtin.has(Op::Max);
    }
  };
  enum class Expecting : std::uint8_t { Operand, Operator, Nothing, Failed };

  Expecting readOperand();
  Expecting readOperator();
  Expecting readBinary(Precedence precedence, Builtin builtin);
  Expecting readLogical(Pending::Kind kind, Precedence precedence);
  bool reportBitsBetweenComparisons();
  Expecting readCloser();
  Expecting open(Pending entry);
  /// Starts a call. The current token is its opening parenthesis.
  Expecting openCall(Pending call);
  Pending resolveCall(const Mention &name);
  void endArgument();
  void endCall();
  void reduce(Precedence loosest);
  void reduceTop();
  void applyTo(std::size_t count, Builtin builtin, SourceRange at);
  void endConditional(SourceRange at);
  Operand pop();

  const Source &source;
  InfixLexer &lexer;
  Sema &sema;
  SlashComments &comments;
  DiagnosticList &diagnostics;
  std::vector<Operand> operands;
  std::vector<Pending> pending;
  std::vector<Conditional> conditionals;
};

} // namespace rpn
