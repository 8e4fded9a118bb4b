#include "Parse/PostfixLexer.h"

#include "Basic/Numbers.h"
#include "Basic/Unicode.h"
#include "rpn/detail/Rules.h"

namespace rpn {

using Kind = Word::Kind;

static Kind controlWordOrName(std::string_view text) {
  static constexpr auto words = std::to_array<std::pair<std::string_view, Kind>>({
      {"if", Kind::If},
      {"else", Kind::Else},
      {"then", Kind::Then},
      {"begin", Kind::Begin},
      {"while", Kind::While},
      {"repeat", Kind::Repeat},
      {"until", Kind::Until},
      {"to", Kind::To},
      {"out", Kind::Out},
  });
  for (const auto &[spelling, kind] : words)
    if (detail::equalsIgnoringCase(text, spelling))
      return kind;
  return Kind::Name;
}

void reportExpected(DiagnosticList &diagnostics, std::string_view wanted, const Word &found) {
  if (found.kind != Kind::Invalid)
    diagnostics.report(
        found.range, Diag::Expected,
        {wanted, found.kind == Kind::End ? "the end of the text" : quote(found.text)});
}

bool PostfixLexer::atBoundary() const {
  const char c = scanner.peek();
  return c == '\0' || c == '#' || c == ';' || c == '{' || c == '}' || scanner.atSpace() ||
         (c == '/' && scanner.peek(1) == '/');
}

void PostfixLexer::skipToBoundary() {
  while (!atBoundary())
    scanner.skip(firstCharacter(scanner.rest()).size);
}

Word PostfixLexer::next() {
  scanner.skipSpace();
  scanner.diagnostics.advanceTo(scanner.offset);
  Word word;
  word.followsComment = scanner.commentEnd > previousEnd;
  word.range = {previousEnd, previousEnd};
  if (scanner.peek() == '\0' || scanner.diagnostics.isFull())
    return word;
  word.range.begin = scanner.offset;
  word.kind = scan(word);
  if (word.kind == Kind::Invalid)
    skipToBoundary();
  word.range.end = previousEnd = scanner.offset;
  if (!word.isName())
    word.text = scanner.since(word.range.begin);
  return word;
}

Kind PostfixLexer::scan(Word &word) {
  const char c = scanner.peek();
  if (c == ';' || c == '{' || c == '}') {
    scanner.skip(1);
    return c == ';' ? Kind::Semicolon : c == '{' ? Kind::LeftBrace : Kind::RightBrace;
  }
  const std::size_t signSize = detail::leadingSign(scanner.rest()).size;
  if (startsNumber(scanner.rest().substr(signSize)))
    return scanNumber(word, signSize);

  Kind kind = Kind::QuotedName;
  if (c == '`') {
    word.text = scanner.readQuotedName().value_or("");
    if (word.text.empty())
      return Kind::Invalid;
  } else if (scanner.skipName()) {
    word.text = scanner.since(word.range.begin);
    kind = controlWordOrName(word.text);
  } else {
    return scanSymbol(word);
  }
  if (atBoundary())
    return kind;
  const std::uint32_t nameEnd = scanner.offset;
  skipToBoundary();
  const std::string_view suffix = scanner.since(nameEnd);
  const auto type = suffix.starts_with(':') ? findNumberType(suffix.substr(1)) : std::nullopt;
  if (!type)
    return scanSymbol(word);
  word.annotation = *type;
  return kind;
}

Kind PostfixLexer::scanNumber(Word &word, std::size_t signSize) {
  const bool negative = signSize != 0 && scanner.peek() != '+';
  scanner.skip(signSize);
  const auto number = scanner.readNumber(word.range.begin, negative, true);
  if (!number)
    return Kind::Invalid;
  word.number = *number;
  if (atBoundary())
    return Kind::Number;
  if (scanner.peek() != ',' || !detail::isDigit(scanner.peek(1)))
    return scanSymbol(word);
  const std::size_t comma = scanner.offset - word.range.begin;
  skipToBoundary();
  std::string corrected(scanner.since(word.range.begin));
  corrected[comma] = '.';
  scanner.diagnostics.report(scanner.rangeSince(word.range.begin), Diag::DecimalComma,
                             {quote(corrected)});
  return Kind::Invalid;
}

Kind PostfixLexer::scanSymbol(Word &word) {
  skipToBoundary();
  const std::string_view text = scanner.since(word.range.begin);
  if (text == ":")
    return Kind::Colon;
  if (text == "--")
    return Kind::Dashes;
  if (text == "." || findBuiltin(text))
    return Kind::Symbol;
  if (const auto infinity = Value::parse(text)) {
    word.number = *infinity;
    return Kind::Number;
  }
  const SourceRange range = scanner.rangeSince(word.range.begin);
  const std::string_view stem = text.substr(0, text.size() - 1);
  const bool isForth = (text.ends_with('!') || text.ends_with('@')) && !detail::isDigit(text[0]) &&
                       std::ranges::all_of(stem, isAsciiNameCharacter);
  if (isForth)
    scanner.diagnostics.report(range, Diag::StoreOrFetch,
                               {stem.empty() ? "name" : stem.substr(0, 40)});
  else if (text.size() > 1 && text[0] == '$' && isAsciiNameCharacter(text[1]))
    scanner.diagnostics.report(range, Diag::DollarSign);
  else if (scanner.checkUtf8(range))
    scanner.diagnostics.report(range, Diag::UnknownWord, {quote(text)});
  return Kind::Invalid;
}

} // namespace rpn
