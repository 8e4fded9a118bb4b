#include "Parse/InfixLexer.h"

#include "Basic/Unicode.h"
#include "rpn/detail/Rules.h"

#include <array>
#include <cstring>

namespace rpn {

namespace {
struct Spelled {
  std::string_view text;
  Token token;
};
} // namespace

static Token keywordOrName(std::string_view text) {
  static constexpr auto keywords = std::to_array<Spelled>({
      {"let", Token::Let},
      {"var", Token::Var},
      {"in", Token::In},
      {"out", Token::Out},
      {"fn", Token::Fn},
      {"extern", Token::Extern},
      {"if", Token::If},
      {"else", Token::Else},
      {"while", Token::While},
      {"for", Token::For},
      {"break", Token::Break},
      {"continue", Token::Continue},
      {"return", Token::Return},
      {"and", Token::And},
      {"or", Token::Or},
      {"not", Token::Not},
  });
  if (text.size() >= 2 && text[1] >= 'a')
    for (const Spelled &keyword : keywords)
      if (keyword.text[0] == text[0] && keyword.text == text)
        return keyword.token;
  return Token::Name;
}

std::string unescape(std::string_view text) {
  std::string characters;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\\') {
      characters += text[at];
      continue;
    }
    const char escaped = text[++at];
    characters += escaped == 'n' ? '\n' : escaped == 't' ? '\t' : escaped;
  }
  return characters;
}

bool InfixLexer::skipTrivia(Scanner &from, bool report) const {
  for (from.skipSpace(); from.peek() == '/' && from.peek(1) == '*'; from.skipSpace()) {
    const std::size_t close = from.rest().find("*/", 2);
    if (close == std::string_view::npos) {
      if (report) {
        scanner.diagnostics.reportUnclosed({from.offset, from.offset + 2}, Diag::Unterminated,
                                           {"comment"});
        scanner.diagnostics.stop();
      }
      return false;
    }
    from.skip(close + 2);
  }
  return true;
}

bool InfixLexer::assignmentFollows() const {
  Scanner ahead = scanner;
  skipTrivia(ahead, false);
  const char c = ahead.peek();
  if (c == '=')
    return ahead.peek(1) != '=';
  return (c == '+' || c == '-' || c == '*' || c == '/') && ahead.peek(1) == '=';
}

bool InfixLexer::isFollowedBy(char next) const {
  Scanner ahead = scanner;
  skipTrivia(ahead, false);
  return ahead.peek() == next;
}

bool InfixLexer::argumentsFollow(const Source &source) const {
  if (!isFollowedBy('('))
    return false;
  DiagnosticList unused;
  InfixLexer ahead(source, unused, scanner.offset);
  bool hasComma = false;
  int depth = 0;
  do {
    depth += ahead.is(Token::LeftParen) || ahead.is(Token::LeftBracket) ? 1 : 0;
    depth -= ahead.is(Token::RightParen) || ahead.is(Token::RightBracket) ? 1 : 0;
    hasComma |= depth == 1 && ahead.is(Token::Comma);
    ahead.advance();
  } while (depth != 0 && !ahead.is(Token::End) && !ahead.is(Token::Semicolon) &&
           !ahead.is(Token::LeftBrace));
  return hasComma && !ahead.is(Token::LeftBrace);
}

bool InfixLexer::startsLine() const {
  return scanner.text.substr(previous.end, lexeme.range.begin - previous.end)
             .find_first_of("\r\n") != std::string_view::npos;
}

[[gnu::flatten]] void InfixLexer::advance() {
  previous = lexeme.range;
  // Most tokens follow at most one space.
  scanner.skip(scanner.peek() == ' ' ? 1 : 0);
  const char next = scanner.peek();
  const bool hasMore = (next > '#' && next != '/' && isAscii(next)) ||
                       (skipTrivia(scanner, true) && scanner.peek() != '\0');
  const std::uint32_t begin = scanner.offset;
  scanner.diagnostics.advanceTo(begin);
  if (!hasMore || scanner.diagnostics.isFull()) {
    lexeme = {Token::End, {previous.end, previous.end}, {}, {}};
    return;
  }
  lexeme.token = scan();
  lexeme.range = scanner.rangeSince(begin);
}

void InfixLexer::skim() {
  scanner.skip(std::strcspn(scanner.rest().data(), ";{}\"`#/")); // NOLINT(*-stringview-data-usage)
  advance();
}

Token InfixLexer::scan() {
  const std::uint32_t begin = scanner.offset;
  const char c = scanner.peek();
  if (detail::isDigit(c) || (c == '.' && detail::isDigit(scanner.peek(1)))) {
    const auto number = scanner.readNumber(begin, false, false);
    lexeme.number = number.value_or(Value());
    return number ? Token::Number : Token::Invalid;
  }
  if (const Token punctuation = isAsciiNameCharacter(c) ? Token::Invalid : scanPunctuation();
      punctuation != Token::Invalid)
    return punctuation;
  if (scanner.skipName()) {
    lexeme.text = scanner.since(begin);
    return keywordOrName(lexeme.text);
  }
  if (c == '`') {
    const auto name = scanner.readQuotedName();
    lexeme.text = name.value_or("");
    return name ? Token::Name : Token::Invalid;
  }
  if (c == '"')
    return scanString();
  scanner.rejectCharacter();
  return Token::Invalid;
}

Token InfixLexer::scanString() {
  const std::uint32_t begin = scanner.offset++;
  bool valid = true;
  while (scanner.peek() != '"') {
    if (scanner.peek() == '\0' || isLineBreak(scanner.peek())) {
      scanner.diagnostics.report(scanner.rangeSince(begin), Diag::Unterminated, {"string"});
      return Token::Invalid;
    }
    const std::uint32_t start = scanner.offset++;
    if (scanner.text[start] != '\\' || scanner.peek() == '\0' || isLineBreak(scanner.peek()))
      continue;
    const bool isKnown = std::string_view("\"\\nt").find(scanner.peek()) != std::string_view::npos;
    scanner.skip(firstCharacter(scanner.rest()).size);
    if (!isKnown)
      scanner.diagnostics.report(scanner.rangeSince(start), Diag::UnknownEscape,
                                 {quote(scanner.since(start))});
    valid &= isKnown;
  }
  lexeme.text = scanner.since(begin + 1);
  ++scanner.offset;
  return valid && scanner.checkUtf8(scanner.rangeSince(begin)) ? Token::String : Token::Invalid;
}

Token InfixLexer::scanPunctuation() {
  auto take = [&](std::size_t size, Token token) {
    scanner.skip(size);
    return token;
  };
  auto either = [&](char second, Token pair, Token single) {
    return scanner.peek(1) == second ? take(2, pair) : take(1, single);
  };
  const char next = scanner.peek(1);
  switch (scanner.peek()) {
  case '(': return take(1, Token::LeftParen);
  case ')': return take(1, Token::RightParen);
  case '[': return take(1, Token::LeftBracket);
  case ']': return take(1, Token::RightBracket);
  case '{': return take(1, Token::LeftBrace);
  case '}': return take(1, Token::RightBrace);
  case ',': return take(1, Token::Comma);
  case ';': return take(1, Token::Semicolon);
  case ':':
    if (next == '=')
      scanner.diagnostics.report({scanner.offset, scanner.offset + 2}, Diag::ColonEquals);
    return either('=', Token::Assign, Token::Colon);
  case '?': return take(1, Token::Question);
  case '%': return take(1, Token::Percent);
  case '^': return take(1, Token::Power);
  case '~': return take(1, Token::Tilde);
  case '.': return next == '.' ? take(2, Token::Range) : Token::Invalid;
  case '+': return either('=', Token::PlusAssign, Token::Plus);
  case '/': return either('=', Token::SlashAssign, Token::Slash);
  case '!': return either('=', Token::NotEqual, Token::Bang);
  case '=': return either('=', Token::Equal, Token::Assign);
  case '&': return either('&', Token::And, Token::Ampersand);
  case '|': return either('|', Token::Or, Token::Bar);
  case '-':
    return next == '>' ? take(2, Token::Arrow) : either('=', Token::MinusAssign, Token::Minus);
  case '*':
    return next == '*' ? take(2, Token::Power) : either('=', Token::StarAssign, Token::Star);
  case '<':
    return next == '<' ? take(2, Token::ShiftLeft) : either('=', Token::LessEqual, Token::Less);
  case '>':
    return next == '>' ? take(2, Token::ShiftRight)
                       : either('=', Token::GreaterEqual, Token::Greater);
  default: break;
  }
  static constexpr auto pasted = std::to_array<Spelled>({
      {"−", Token::Minus},
      {"×", Token::Star},
      {"·", Token::Star},
      {"⋅", Token::Star},
      {"÷", Token::Slash},
      {"≤", Token::LessEqual},
      {"≥", Token::GreaterEqual},
      {"≠", Token::NotEqual},
  });
  if (!isAscii(scanner.peek()))
    for (const Spelled &symbol : pasted)
      if (scanner.rest().starts_with(symbol.text))
        return take(symbol.text.size(), symbol.token);
  return Token::Invalid;
}

bool InfixLexer::expect(Token kind, std::string_view wanted) {
  if (accept(kind))
    return true;
  reportExpected(wanted);
  return false;
}

void InfixLexer::reportExpected(std::string_view wanted) {
  if (is(Token::End))
    scanner.diagnostics.reportAtEnd(range(), Diag::Expected, {wanted, "the end of the text"});
  else if (!is(Token::Invalid))
    scanner.diagnostics.report(range(), Diag::Expected,
                               {wanted, quote(scanner.since(range().begin))});
}

} // namespace rpn
