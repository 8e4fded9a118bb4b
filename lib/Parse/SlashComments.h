// Finds `//` comments that were meant as a division, as in Python's `secs // 60`.
#pragma once

#include "Sema/Sema.h"

#include <map>
#include <set>

namespace rpn {

/// A parser calls a check where a comment of any kind follows, and report() at the end of the text.
class SlashComments {
public:
  SlashComments(const Source &source, Sema &sema) : source(source), sema(sema) {}

  /// An infix operand stops at `end`.
  void checkAfterOperand(std::uint32_t end);
  /// A postfix word stops at `end`, and has left `depth` values on the stack.
  void checkAfterWord(std::uint32_t end, std::size_t depth, bool isOperand);
  /// `division` says how to divide in this spelling.
  void report(std::string_view division, DiagnosticList &diagnostics) const;

  /// What the text of a comment looks like.
  struct Reading {
    enum class Kind : std::uint8_t {
      Prose,
      /// Code without which the text around it is incomplete, such as the `2) + 1` of `(n // 2) +
      /// 1`.
      Fragment,
      Expression,
    };
    Kind kind = Kind::Prose;
    /// Names that are not in scope. They count if they turn out to be parameters or columns.
    std::vector<NameId> freeNames{};
    /// As in `3.14159 // pi`.
    bool isLoneConstant = false;
  };

private:
  /// The `//` and the rest of its line, if only space comes between it and `offset`.
  [[nodiscard]] std::optional<SourceRange> commentAt(std::uint32_t offset) const;

  const Source &source;
  Sema &sema;
  /// By where the `//` stands.
  std::map<std::uint32_t, Reading> readings;
  /// The comments in a postfix definition are met at each of its uses, but read only once.
  std::set<std::uint32_t> checkedWordEnds;
};

} // namespace rpn
