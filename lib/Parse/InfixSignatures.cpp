#include "Parse/InfixSignatures.h"

namespace rpn {

Type parseType(InfixLexer &lexer) {
  const auto found = findNumberType(lexer.is(Token::Name) ? lexer.current().text : "");
  if (!found) {
    lexer.reportExpected(listNumberTypes());
    return Type::Invalid;
  }
  const Type type = *found;
  lexer.advance();
  if (!lexer.accept(Token::LeftBracket))
    return type;
  return lexer.expect(Token::RightBracket, "']'") ? arrayOf(type) : Type::Invalid;
}

std::optional<Port> parsePort(InfixLexer &lexer, Sema &sema) {
  const Lexeme name = lexer.current();
  if (!lexer.expect(Token::Name, "a name"))
    return std::nullopt;
  const Type type = lexer.accept(Token::Colon) ? parseType(lexer) : Type::Float;
  if (type == Type::Invalid)
    return std::nullopt;
  return Port{sema.intern(name.text), type, name.range};
}

bool parseSignature(InfixLexer &lexer, Sema &sema, Function &signature) {
  signature.name = sema.intern(lexer.current().text);
  signature.range = lexer.range();
  lexer.advance();
  if (!lexer.expect(Token::LeftParen, "'('"))
    return false;
  while (!lexer.accept(Token::RightParen)) {
    if (!signature.params.empty() && !lexer.expect(Token::Comma, "',' or ')'"))
      return false;
    const auto param = parsePort(lexer, sema);
    if (!param)
      return false;
    signature.params.push_back(*param);
  }
  if (!lexer.accept(Token::Arrow))
    return true;
  const SourceRange start = lexer.range();
  const Type type = parseType(lexer);
  signature.results = {{NameId::None, type, start.joinedWith(lexer.previousRange())}};
  return type != Type::Invalid;
}

/// Skims a body for the names that it assigns, and tells whether it returns a value.
static bool skimBody(InfixLexer &lexer, Sema &sema, std::vector<NameId> &assigned) {
  bool returnsValue = false;
  Token before = Token::End;
  for (std::size_t depth = 1; depth != 0 && !lexer.is(Token::End) && !lexer.is(Token::Fn);) {
    before = lexer.token();
    const bool startsStatement =
        before == Token::Semicolon || before == Token::LeftBrace || before == Token::RightBrace;
    startsStatement || before == Token::Return ? lexer.advance() : lexer.skim();
    depth += lexer.is(Token::LeftBrace) ? 1 : 0;
    depth -= lexer.is(Token::RightBrace) ? 1 : 0;
    if (before == Token::Return)
      returnsValue |= !lexer.is(Token::Semicolon) && !lexer.is(Token::RightBrace);
    if (startsStatement && lexer.is(Token::Name) && lexer.assignmentFollows())
      assigned.push_back(sema.intern(lexer.current().text));
  }
  return returnsValue;
}

std::vector<FunctionSite> declareFunctions(const Source &source, Sema &sema) {
  std::vector<FunctionSite> sites;
  if (source.text().find("fn") == std::string_view::npos)
    return sites;
  DiagnosticList ignored(10 * DiagnosticList::defaultLimit);
  InfixLexer lexer(source, ignored);
  while (!lexer.is(Token::End)) {
    Function signature;
    if (lexer.accept(Token::Extern))
      signature.kind = Function::Kind::Extern;
    if (!lexer.accept(Token::Fn) || !lexer.is(Token::Name)) {
      if (!lexer.is(Token::Fn) && !lexer.is(Token::Extern))
        lexer.advance();
      continue;
    }
    FunctionSite site{FunctionId::None, lexer.range().begin, {}};
    const bool isValid = parseSignature(lexer, sema, signature);
    std::vector<NameId> assigned;
    const bool hasResult =
        !isValid || !lexer.is(Token::LeftBrace) || skimBody(lexer, sema, assigned);
    if (hasResult && signature.results.empty())
      signature.results = {{NameId::None, Type::Float, signature.range}};
    // Estimate the node count from the length of the text, so that the vectors seldom have to grow.
    const std::size_t likelyNodes =
        (lexer.range().begin - std::min(lexer.range().begin, site.offset)) / 3;
    signature.nodes.reserve(likelyNodes);
    signature.ranges.reserve(likelyNodes);
    std::ranges::sort(assigned);
    for (const Port &param : signature.params)
      if (isNumber(param.type) && std::ranges::binary_search(assigned, param.name))
        site.assignedParams.push_back(param.name);
    site.id = sema.declareFunction(std::move(signature), isValid);
    sites.push_back(std::move(site));
  }
  return sites;
}

} // namespace rpn
