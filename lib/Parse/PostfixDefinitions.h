// The `: name ... ;` definitions of a postfix program, found before the program is read so that
// each may be used anywhere.
#pragma once

#include "Parse/PostfixLexer.h"
#include "Sema/Surroundings.h"

#include <unordered_map>

namespace rpn {

/// What stands between `{` and `}`.
struct PostfixSignature {
  std::vector<Word> params;
  Type result = Type::Float;
  /// The name after the `--`, if it is that of a type which the first release lacked.
  std::optional<Type> newResult;
  /// The `--`, if there is one.
  std::optional<SourceRange> dashes;
};

/// After the `{`. Gives nothing after an error.
std::optional<PostfixSignature> parsePostfixSignature(PostfixLexer &lexer,
                                                      DiagnosticList &diagnostics);

struct Definition {
  Word name;
  /// A function has one, a word has none.
  std::optional<PostfixSignature> signature;
  /// Ends with the `;`.
  std::vector<Word> body;
  /// For a word, how many words it comes to when fully expanded. Saturates.
  std::uint64_t expandedSize = 0;
};

class Definitions {
public:
  /// Reports a word that uses itself. Stops in silence at a malformed definition, so that the
  /// parser can report errors in the order of the text.
  Definitions(const Source &source, const Surroundings &surroundings, DiagnosticList &diagnostics);

  /// After the `:`. Gives nothing after an error.
  std::optional<Definition> read(PostfixLexer &lexer, SourceRange colon,
                                 DiagnosticList &diagnostics) const;

  [[nodiscard]] const Definition *find(std::string_view name) const {
    const auto found = byName.find(name);
    return found == byName.end() ? nullptr : &all[found->second];
  }

  /// In the order of the text.
  std::vector<Definition> all;
  /// How many at the front of `all` come from the calculator's earlier input.
  std::size_t earlierCount = 0;

private:
  void measureWords(DiagnosticList &diagnostics);

  std::unordered_map<std::string_view, std::size_t> byName;
};

} // namespace rpn
