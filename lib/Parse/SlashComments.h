// Finds `//` comments that were meant as a division, as in Python's `secs // 60`.
#pragma once

#include "Sema/Sema.h"

#include <map>
#include <set>

namespace rpn {

/// A parser calls one of the check methods wherever a line comment follows an operand or a word,
/// and report() at the end of the text.
class SlashComments {
public:
  SlashComments(const Source &source, Sema &sema) : source(source), sema(sema) {}

  /// Checks the comment after an infix operand that ends at the offset `end`.
  void checkAfterOperand(std::uint32_t end);
  /// Checks the comment after a postfix word that ends at the offset `end`, and has left `depth`
  /// values on the stack.
  void checkAfterWord(std::uint32_t end, std::size_t depth, bool isOperand);
  /// Gives the warnings. `division` is the advice on how to divide in the parser's syntax.
  void report(std::string_view division, DiagnosticList &diagnostics) const;

  /// What the text of a comment looks like.
  struct Reading {
    enum class Kind : std::uint8_t {
      Prose,
      /// Code that the text before the comment needs to be complete, such as the `2) + 1` of
      /// `(n // 2) + 1`. A fragment is reported only if the program has errors.
      Fragment,
      Expression,
    };
    Kind kind = Kind::Prose;
    /// The comment's names that are not in scope. There is a warning only if all of them turn out
    /// to be parameters, columns or names that the host gives values for.
    std::vector<NameId> freeNames{};
    /// Whether the comment is just a named constant, which may be a label, as in `3.14159 // pi`.
    bool isLoneConstant = false;
  };

private:
  /// The `//` and the rest of its line, if only space comes between it and `offset`.
  [[nodiscard]] std::optional<SourceRange> commentAt(std::uint32_t offset) const;

  const Source &source;
  Sema &sema;
  /// The reading of each comment, keyed by the offset of its `//`.
  std::map<std::uint32_t, Reading> readings;
  /// The word ends checked so far. A comment in a postfix definition is met at each use of the
  /// definition, but must be read only once.
  std::set<std::uint32_t> checkedWordEnds;
};

} // namespace rpn
