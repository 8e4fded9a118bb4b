// The text of a comment is run through a lexer, and its tokens are checked for the shape of an
// expression; no node is made. `secs // 60` and `n // (k + 1)` have that shape. `x // half of it`
// does not, and `2 * r // diameter` has a name that the program does not use. Since a free name
// may first appear further down, the verdict on names waits for the end of the text.
#include "Parse/SlashComments.h"

#include "Basic/Unicode.h"
#include "Parse/InfixLexer.h"
#include "Parse/PostfixLexer.h"

#include <cmath>

namespace rpn {

using Reading = SlashComments::Reading;
using enum Reading::Kind;

/// Returns whether the name is a constant that one could divide by. Adds any other name that is not
/// in scope to the reading's free names.
static bool readName(std::string_view text, Sema &sema, Reading &reading) {
  const NameId name = sema.intern(text);
  if (sema.findBinding(name))
    return false;
  const auto constant = findConstant(text);
  if (constant && constant->type() == ValueType::Float && std::isfinite(constant->asFloat()))
    return true;
  reading.freeNames.push_back(name);
  return false;
}

static bool isCallable(std::string_view name, Sema &sema) {
  return findBuiltin(name) || sema.findFunction(sema.intern(name)) != FunctionId::None ||
         findCollective(name) || detail::equalsIgnoringCase(name, "len") ||
         detail::equalsIgnoringCase(name, "print");
}

static bool isPrefix(Token token) {
  return token == Token::Minus || token == Token::Plus || token == Token::Bang ||
         token == Token::Tilde || token == Token::Not;
}

static bool isBinary(Token token) {
  return token >= Token::Plus && token <= Token::Or && token != Token::Bang &&
         token != Token::Tilde;
}

/// Classifies a comment that starts with a complete expression, by the tokens that follow it.
static Reading::Kind kindAtEnd(InfixLexer &lexer, Sema &sema) {
  if (lexer.accept(Token::Semicolon)) {
    const bool startsStatement =
        lexer.is(Token::Name) ? sema.findBinding(sema.intern(lexer.current().text)) ||
                                    isCallable(lexer.current().text, sema)
                              : isStatementKeyword(lexer.token()) || lexer.is(Token::RightBrace);
    return lexer.is(Token::End) || startsStatement ? Expression : Prose;
  }
  if (lexer.is(Token::End))
    return Expression;
  const bool isPunctuation = lexer.token() >= Token::RightParen && lexer.token() <= Token::Colon;
  return isPunctuation ? Fragment : Prose;
}

static Reading readAsInfix(std::string_view text, Sema &sema) {
  // Skips the `=` of `n //= 2`.
  text.remove_prefix(text.starts_with('=') ? 1 : 0);
  const Source source("", text);
  DiagnosticList errors(1);
  InfixLexer lexer(source, errors);
  Reading reading;
  // The token that closes each open bracket. Token::Comma stands for a call, in which either ',' or
  // ')' may come next.
  std::vector<Token> closers;
  auto closes = [&](Token closer) { return !closers.empty() && closers.back() == closer; };
  bool wantsOperand = true;
  for (bool isFirst = true;; isFirst = false) {
    const Lexeme token = lexer.current();
    if (!wantsOperand && closers.empty() && !isBinary(token.token) && !lexer.is(Token::Question) &&
        !lexer.is(Token::LeftBracket))
      break;
    lexer.advance();
    reading.isLoneConstant = false;
    if (wantsOperand) {
      if (token.token == Token::Name && lexer.accept(Token::LeftParen)) {
        if (!isCallable(token.text, sema))
          return {};
        if (wantsOperand = !lexer.accept(Token::RightParen); wantsOperand)
          closers.push_back(Token::Comma);
      } else if (token.token == Token::Name || token.token == Token::Number) {
        reading.isLoneConstant =
            token.token == Token::Name && readName(token.text, sema, reading) && isFirst;
        wantsOperand = false;
      } else if (token.token == Token::LeftParen) {
        closers.push_back(Token::RightParen);
      } else if (!isPrefix(token.token)) {
        return {};
      }
    } else if (token.token == Token::Question || token.token == Token::LeftBracket) {
      closers.push_back(token.token == Token::Question ? Token::Colon : Token::RightBracket);
      wantsOperand = true;
    } else if (isBinary(token.token) || (token.token == Token::Comma && closes(Token::Comma))) {
      wantsOperand = true;
    } else if (closes(token.token) || (token.token == Token::RightParen && closes(Token::Comma))) {
      closers.pop_back();
      wantsOperand = token.token == Token::Colon;
    } else {
      return {};
    }
  }
  reading.kind = kindAtEnd(lexer, sema);
  return reading;
}

/// Classifies a comment as postfix. Words that push one value and need no others are an expression.
/// Words that go on to use a quotient, as in `n 2 // 1 +`, are a fragment, as is an empty comment.
/// A picture of the stack, as in `dup // x x`, is prose.
static Reading readAsPostfix(std::string_view text, Sema &sema) {
  const Source source("", text);
  DiagnosticList errors(1);
  PostfixLexer lexer(source, errors);
  Reading reading;
  std::size_t depth = 0;
  bool isSelfContained = true;
  bool endsWithOperand = false;
  for (Word word = lexer.next(); word.kind != Word::Kind::End; word = lexer.next()) {
    const NameId name = word.isName() ? sema.intern(word.text) : NameId::None;
    const bool isVariable = word.isName() && sema.findBinding(name);
    const FunctionId callee = word.isName() ? sema.findFunction(name) : FunctionId::None;
    const auto builtin = findBuiltin(word.text);
    const bool isShuffle = std::ranges::any_of(detail::shuffles, [&](const detail::Shuffle &each) {
      return detail::equalsIgnoringCase(word.text, each.word);
    });
    endsWithOperand = false;
    if (!isVariable && (builtin || callee != FunctionId::None)) {
      const std::size_t arity =
          callee != FunctionId::None ? sema.arityOf(callee) : builtin->info().arity;
      isSelfContained &= depth >= arity;
      depth = depth - std::min(depth, arity) + 1;
    } else if (isVariable || word.kind == Word::Kind::Number ||
               (word.isName() && !isShuffle && !detail::equalsIgnoringCase(word.text, "print"))) {
      if (word.isName())
        readName(word.text, sema, reading);
      endsWithOperand = true;
      ++depth;
    } else {
      isSelfContained = false;
      if (word.kind == Word::Kind::To || word.kind == Word::Kind::Out)
        lexer.next();
    }
  }
  if (!errors.hasErrors())
    reading.kind = isSelfContained && depth == 1 ? Expression : endsWithOperand ? Prose : Fragment;
  return reading;
}

std::optional<SourceRange> SlashComments::commentAt(std::uint32_t offset) const {
  DiagnosticList unused;
  Scanner scanner(source, unused);
  scanner.offset = offset;
  while (scanner.atSpace() && !isLineBreak(scanner.peek()))
    scanner.skip(firstCharacter(scanner.rest()).size);
  if (!scanner.rest().starts_with("//"))
    return std::nullopt;
  const std::uint32_t begin = scanner.offset;
  scanner.skip(std::min(scanner.rest().find_first_of("\r\n"), scanner.rest().size()));
  return scanner.rangeSince(begin);
}

void SlashComments::checkAfterOperand(std::uint32_t end) {
  if (const auto comment = commentAt(end))
    if (Reading reading = readAsInfix(source.text(*comment).substr(2), sema); reading.kind != Prose)
      readings.emplace(comment->begin, std::move(reading));
}

void SlashComments::checkAfterWord(std::uint32_t end, std::size_t depth, bool isOperand) {
  const auto comment = checkedWordEnds.insert(end).second ? commentAt(end) : std::nullopt;
  if (!comment)
    return;
  const std::string_view text = source.text(*comment).substr(2);
  Reading reading = isOperand ? readAsInfix(text, sema) : Reading();
  if (reading.kind != Expression)
    reading = readAsPostfix(text, sema);
  if (reading.kind == Expression ? !isOperand : depth < 2)
    reading = {};
  // A fragment is reported only with an error. In a program the value left over causes one, but the
  // calculator accepts a stack of any depth.
  if (reading.kind == Fragment && sema.isInSession())
    reading.kind = Expression;
  readings.emplace(comment->begin, std::move(reading));
}

void SlashComments::report(std::string_view division, DiagnosticList &diagnostics) const {
  auto isKnown = [&](NameId name) {
    return sema.isProgramParam(name) || sema.surroundings.offers(sema.spelling(name));
  };
  for (const auto &[offset, reading] : readings) {
    if (reading.kind == Prose || (reading.kind == Fragment && !diagnostics.hasErrors()) ||
        (reading.isLoneConstant && !sema.hasProgramParams()) ||
        !std::ranges::all_of(reading.freeNames, isKnown))
      continue;
    diagnostics.warn({offset, offset + 2}, Diag::SlashesStartComment, {division});
  }
}

} // namespace rpn
