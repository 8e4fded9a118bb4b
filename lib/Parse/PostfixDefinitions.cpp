#include "Parse/PostfixDefinitions.h"

namespace rpn {

using Kind = Word::Kind;

std::optional<PostfixSignature> parsePostfixSignature(PostfixLexer &lexer,
                                                      DiagnosticList &diagnostics) {
  PostfixSignature signature;
  Word word = lexer.next();
  for (; word.isName(); word = lexer.next())
    signature.params.push_back(word);
  if (word.kind == Kind::Dashes) {
    signature.dashes = word.range;
    signature.result = Type::Void;
    word = lexer.next();
    // As in Forth, any other name only documents the result.
    if (word.isName()) {
      signature.result = word.text == "int"              ? Type::Int
                         : word.annotation != Type::Void ? word.annotation
                                                         : Type::Float;
      if (const auto named = findNumberType(word.text);
          named && !isOriginal(*named) && word.annotation == Type::Void)
        signature.newResult = named;
      word = lexer.next();
    }
  }
  if (word.kind == Kind::RightBrace)
    return signature;
  reportExpected(diagnostics, signature.dashes ? "'}' after the one result" : "a name or '}'",
                 word);
  return std::nullopt;
}

Definitions::Definitions(const Source &source, const Surroundings &surroundings,
                         DiagnosticList &diagnostics) {
  if (source.text().find(':') == std::string_view::npos)
    return;
  DiagnosticList ignored(10 * DiagnosticList::defaultLimit);
  PostfixLexer lexer(source, ignored);
  auto add = [&](SourceRange colon) {
    auto definition = read(lexer, colon, ignored);
    if (definition) {
      byName[definition->name.text] = all.size();
      all.push_back(std::move(*definition));
    }
    return definition.has_value();
  };
  if (surroundings.earlier) {
    for (const auto &[name, offset] : surroundings.earlier->words) {
      lexer.moveTo(offset);
      add({offset, offset});
    }
    earlierCount = all.size();
    lexer.moveTo(source.start);
  }
  for (Word word = lexer.next(); word.kind != Kind::End; word = lexer.next())
    if (word.kind == Kind::Colon && !add(word.range))
      break;
  diagnostics.advanceTo(lexer.position());
  measureWords(diagnostics);
}

std::optional<Definition> Definitions::read(PostfixLexer &lexer, SourceRange colon,
                                            DiagnosticList &diagnostics) const {
  Definition definition{lexer.next(), std::nullopt, {}};
  const Word &name = definition.name;
  if (!name.isName() || name.annotation != Type::Void) {
    reportExpected(diagnostics, "the name of a word", name);
    return std::nullopt;
  }
  if (const Definition *earlier = find(name.text);
      earlier && earlier >= all.data() + earlierCount) {
    diagnostics.report(name.range, Diag::Redefinition, {quote(name.text)});
    diagnostics.report(earlier->name.range, Diag::DeclaredHere, {quote(name.text)});
    return std::nullopt;
  }
  Word word = lexer.next();
  if (word.kind == Kind::LeftBrace) {
    definition.signature = parsePostfixSignature(lexer, diagnostics);
    if (!definition.signature)
      return std::nullopt;
    word = lexer.next();
  }
  for (; word.kind != Kind::Semicolon; word = lexer.next()) {
    if (word.kind == Kind::End)
      diagnostics.reportUnclosed(colon, Diag::UnclosedControl, {"':'", "';'"});
    else if (word.kind == Kind::Colon)
      diagnostics.report(colon, Diag::UnclosedControl, {"':'", "';'"});
    if (word.kind == Kind::End || word.kind == Kind::Colon || word.kind == Kind::Invalid)
      return std::nullopt;
    definition.body.push_back(word);
  }
  definition.body.push_back(word);
  return definition;
}

/// Computes each user-defined word's expandedSize by a depth-first walk, and reports recursion.
void Definitions::measureWords(DiagnosticList &diagnostics) {
  constexpr std::uint64_t saturated = UINT64_MAX / 2;
  enum class State : std::uint8_t { Unvisited, Open, Measured };
  struct Visit {
    std::size_t definition;
    std::size_t position = 0;
  };
  std::vector<State> states(all.size());
  std::vector<Visit> path;
  for (std::size_t root = 0; root < all.size(); ++root) {
    if (!all[root].signature && states[root] == State::Unvisited)
      path.push_back({root});
    while (!path.empty()) {
      auto &[index, position] = path.back();
      Definition &word = all[index];
      states[index] = position == word.body.size() ? State::Measured : State::Open;
      if (states[index] == State::Measured) {
        path.pop_back();
        continue;
      }
      const Word &used = word.body[position];
      const Kind before = position == 0 ? Kind::End : word.body[position - 1].kind;
      const bool isUse = used.isName() && before != Kind::To && before != Kind::Out;
      const Definition *inner = isUse ? find(used.text) : nullptr;
      const State state = inner && !inner->signature ? states[inner - all.data()] : State::Measured;
      if (state == State::Open) {
        diagnostics.report(used.range, Diag::RecursiveWord, {quote(used.text)});
        return;
      }
      if (state == State::Unvisited) {
        path.push_back({static_cast<std::size_t>(inner - all.data())});
        continue;
      }
      word.expandedSize =
          std::min(saturated, word.expandedSize + 1 + (inner ? inner->expandedSize : 0));
      ++position;
    }
  }
}

} // namespace rpn
