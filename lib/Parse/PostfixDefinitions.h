// The `: name ... ;` definitions of a postfix program, found before the program is read so that
// each may be used anywhere. A definition with a `{ ... }` signature is a function. One without is
// a user-defined word, which is expanded like a macro at each use.
#pragma once

#include "Parse/PostfixLexer.h"
#include "Sema/Surroundings.h"

#include <unordered_map>

namespace rpn {

/// What stands between `{` and `}`.
struct PostfixSignature {
  std::vector<Word> params;
  Type result = Type::Float;
  /// The type named after the `--`, if the first release lacked it. An older program may use that
  /// name just to document its result, so the parser decides whether the type applies.
  std::optional<Type> newResult;
  /// The `--`, if there is one.
  std::optional<SourceRange> dashes;
};

/// Parses a signature whose `{` has been read. Returns nothing after an error.
std::optional<PostfixSignature> parsePostfixSignature(PostfixLexer &lexer,
                                                      DiagnosticList &diagnostics);

struct Definition {
  Word name;
  /// The signature of a function. A user-defined word has none.
  std::optional<PostfixSignature> signature;
  /// The words of the body, including the final `;`.
  std::vector<Word> body;
  /// The number of words to which a user-defined word fully expands. The count saturates.
  std::uint64_t expandedSize = 0;
};

class Definitions {
public:
  /// Collects the definitions, and reports a recursive word. Stops silently at a malformed
  /// definition, so that the parser can report errors in the order of the text.
  Definitions(const Source &source, const Surroundings &surroundings, DiagnosticList &diagnostics);

  /// Parses a definition whose `:` has been read. Returns nothing after an error.
  std::optional<Definition> read(PostfixLexer &lexer, SourceRange colon,
                                 DiagnosticList &diagnostics) const;

  [[nodiscard]] const Definition *find(std::string_view name) const {
    const auto found = byName.find(name);
    return found == byName.end() ? nullptr : &all[found->second];
  }

  /// The definitions of earlier input, and then those of this text in their order.
  std::vector<Definition> all;
  /// The number of definitions at the front of `all` that come from the calculator's earlier input.
  std::size_t earlierCount = 0;

private:
  void measureWords(DiagnosticList &diagnostics);

  std::unordered_map<std::string_view, std::size_t> byName;
};

} // namespace rpn
