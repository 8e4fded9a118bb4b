#include "Parse/Scanner.h"

#include "Basic/Numbers.h"
#include "Basic/Unicode.h"
#include "rpn/detail/Rules.h"

#include <array>
#include <cmath>
#include <cstdio>

namespace rpn {

using detail::isAsciiSpace;
using detail::isWideSpace;

static std::string inHex(const char *prefix, int digits, unsigned number) {
  std::array<char, 16> text{};
  (void)std::snprintf(text.data(), text.size(), "%s%0*X", prefix, digits, number);
  return text.data();
}

bool Scanner::atSpace() const {
  return isAscii(peek()) ? isAsciiSpace(peek()) : isWideSpace(firstCharacter(rest()).code);
}

void Scanner::skipSpace() {
  while (true) {
    const char c = peek();
    if (isAsciiSpace(c)) {
      ++offset;
    } else if (c == '#' || (c == '/' && peek(1) == '/')) {
      while (peek() != '\0' && !isLineBreak(peek()))
        ++offset;
      commentEnd = offset;
    } else if (!isAscii(c) && atSpace()) {
      skip(firstCharacter(rest()).size);
    } else {
      return;
    }
  }
}

bool Scanner::skipName() {
  const std::uint32_t begin = offset;
  if (detail::isDigit(peek()))
    return false;
  while (true) {
    std::size_t size = 0;
    while (isAsciiNameCharacter(peek(size)))
      ++size;
    skip(size);
    if (isAscii(peek()))
      break;
    const Character next = firstCharacter(rest());
    if (!(offset == begin ? isLetter(next.code) : continuesName(next.code)))
      break;
    skip(next.size);
  }
  return offset != begin;
}

bool Scanner::checkUtf8(SourceRange range) {
  for (std::uint32_t at = range.begin; at < range.end;) {
    const Character character = firstCharacter(text.substr(at));
    if (character.code == Character::invalid) {
      diagnostics.report({at, at + 1}, Diag::InvalidUtf8,
                         {inHex("0x", 2, static_cast<unsigned char>(text[at]))});
      return false;
    }
    at += character.size;
  }
  return true;
}

std::optional<std::string_view> Scanner::readQuotedName() {
  const std::uint32_t begin = offset++;
  while (peek() != '`' && peek() != '\0' && !isLineBreak(peek()))
    ++offset;
  if (peek() != '`') {
    diagnostics.report(rangeSince(begin), Diag::Unterminated, {"name in backticks"});
    return std::nullopt;
  }
  const std::string_view name = since(begin + 1);
  ++offset;
  if (name.empty())
    diagnostics.report(rangeSince(begin), Diag::EmptyName);
  return !name.empty() && checkUtf8(rangeSince(begin)) ? std::optional(name) : std::nullopt;
}

std::optional<Value> Scanner::readNumber(std::uint32_t begin, bool negative, bool isPostfix) {
  const NumberLiteral literal = rpn::readNumber(rest(), negative);
  skip(literal.size);
  const std::string_view digits = since(begin);
  const std::uint32_t end = offset;
  const bool isMalformed = literal.status == NumberLiteral::Status::Malformed || peek() == '_' ||
                           (peek() == '.' && peek(1) != '.');
  if (isMalformed) {
    while (peek() == '.' || isAsciiNameCharacter(peek()))
      ++offset;
    diagnostics.report(rangeSince(begin), Diag::MalformedNumber, {quote(since(begin))});
    return std::nullopt;
  }
  if (!skipName() && literal.status == NumberLiteral::Status::Valid)
    return literal.value;
  const bool isHex = digits.find_first_of("xX") != std::string_view::npos;
  const std::string factor(since(end));
  const bool isImaginary = !isHex && (factor == "j" || factor == "J");
  if (!factor.empty() && !isImaginary) {
    diagnostics.report(
        rangeSince(begin), Diag::ImplicitProduct,
        {quote(std::string(digits) + (isPostfix ? ' ' + factor + " *" : " * " + factor))});
    if (factor == "i" && !isHex)
      diagnostics.report(SourceRange::nowhere(), Diag::ImaginaryUnit,
                         {quote(std::string(digits) + 'j')});
  } else if (literal.status == NumberLiteral::Status::OutOfRange) {
    diagnostics.report(rangeSince(begin), Diag::NumberOutOfRange,
                       {quote(digits), isHex ? "an int" : "a float"});
  } else {
    return std::complex(0.0, std::copysign(literal.value.asFloat(), negative ? -1.0 : 1.0));
  }
  return std::nullopt;
}

void Scanner::rejectCharacter() {
  const std::uint32_t begin = offset;
  const Character character = firstCharacter(rest());
  skip(character.size);
  if (!checkUtf8(rangeSince(begin)))
    return;
  if (std::u32string_view(U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻").find(character.code) != std::u32string_view::npos)
    diagnostics.report(rangeSince(begin), Diag::SuperscriptPower);
  else if (character.code == '$' && isAsciiNameCharacter(peek()))
    diagnostics.report(rangeSince(begin), Diag::DollarSign);
  else
    diagnostics.report(rangeSince(begin), Diag::UnexpectedCharacter,
                       {quote(since(begin)), inHex("U+", 4, character.code)});
}

} // namespace rpn
