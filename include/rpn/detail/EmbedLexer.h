// Splits postfix text into words, in constant evaluation.
#pragma once

#include "rpn/detail/Lexical.h"

namespace rpn::detail {

struct CodePoint {
  char32_t code;
  std::size_t size;
};

/// `text` is UTF-8 and not empty.
constexpr CodePoint firstCodePoint(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t size = lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (size == 1 || size > text.size())
    return {lead, 1};
  char32_t code = lead & (0x7FU >> size);
  for (const char c : text.substr(1, size - 1))
    code = code << 6 | (static_cast<unsigned char>(c) & 0x3FU);
  return {code, size};
}

/// A header has no room for Unicode's table of letters, so beyond ASCII this refuses only the main
/// blocks of punctuation and symbols, such as ² × √ →.
constexpr bool mayBeInName(char32_t code) {
  if (code < 0x80)
    return code == '_' || (code >= '0' && code <= '9') ||
           ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
  if (code < 0xC0)
    return code == 0xAA || code == 0xB5 || code == 0xBA;
  return code != 0xD7 && code != 0xF7 && (code < 0x2000 || code > 0x207E || code == 0x2071) &&
         (code < 0x2190 || code > 0x2BFF) && (code < 0x1F000 || code > 0x1FAFF);
}

/// A word taken apart as `name` or `name:type`. The name is empty if the word is neither.
struct NameParts {
  std::string_view name;
  bool isQuoted = false;
  /// The `:type` after the name, including the colon.
  std::string_view annotation;
};

constexpr NameParts splitName(std::string_view word) {
  NameParts parts;
  std::size_t end = 0;
  if (word.starts_with('`')) {
    end = word.find('`', 1) + 1;
    if (end == 0)
      return {};
    parts = {word.substr(1, end - 2), true, {}};
  } else if (!isDigit(charAt(word, 0))) {
    while (end < word.size() && mayBeInName(firstCodePoint(word.substr(end)).code))
      end += firstCodePoint(word.substr(end)).size;
    parts.name = word.substr(0, end);
  }
  parts.annotation = word.substr(end);
  return end == word.size() || word[end] == ':' ? parts : NameParts{};
}

/// The size in bytes of the space or the comment that `text` starts with, or 0.
constexpr std::size_t spaceSize(std::string_view text) {
  if (text[0] == '#' || text.starts_with("//")) {
    const std::size_t end = text.find_first_of("\r\n");
    return end < text.size() ? end : text.size();
  }
  const CodePoint first = firstCodePoint(text);
  return isAsciiSpace(text[0]) || isWideSpace(first.code) ? first.size : 0;
}

/// Removes the next word from `text` and returns it. Returns an empty word at the end.
constexpr std::string_view takeWord(std::string_view &text) {
  auto standsAlone = [](char c) { return c == '{' || c == '}' || c == ';'; };
  while (!text.empty() && spaceSize(text) != 0)
    text.remove_prefix(spaceSize(text));
  std::size_t size = 0;
  if (standsAlone(charAt(text, 0))) {
    size = 1;
  } else {
    if (const std::size_t close = text.starts_with('`') ? text.find_first_of("`\r\n", 1) : 0;
        charAt(text, close) == '`')
      size = close + 1;
    while (size < text.size() && !standsAlone(text[size]) && spaceSize(text.substr(size)) == 0)
      size += firstCodePoint(text.substr(size)).size;
  }
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

constexpr std::size_t countWords(std::string_view text) {
  std::size_t count = 0;
  while (!takeWord(text).empty())
    ++count;
  return count;
}

} // namespace rpn::detail
