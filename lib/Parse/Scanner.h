// The scanning that the infix and postfix lexers share: white space, comments, names and numbers.
#pragma once

#include "Basic/Diagnostics.h"
#include "rpn/Value.h"
#include "rpn/detail/Rules.h"

#include <array>
#include <optional>

namespace rpn {

inline constexpr auto asciiNameCharacters = [] {
  std::array<bool, 256> isName{};
  for (char each = '0'; each <= 'z'; ++each)
    isName[static_cast<unsigned char>(each)] =
        detail::isDigit(each) || each == '_' || detail::toLower(each) >= 'a';
  return isName;
}();
inline bool isAsciiNameCharacter(char c) {
  return asciiNameCharacters[static_cast<unsigned char>(c)];
}

class Scanner {
public:
  Scanner(const Source &source, DiagnosticList &diagnostics)
      : text(source.text()), diagnostics(diagnostics), offset(source.start) {}

  /// The byte `ahead` places on. At the end of the text it is NUL, which the source never holds.
  [[nodiscard]] char peek(std::size_t ahead = 0) const { return *(text.data() + offset + ahead); }
  [[nodiscard]] std::string_view rest() const { return text.substr(offset); }
  [[nodiscard]] std::string_view since(std::uint32_t begin) const {
    return text.substr(begin, offset - begin);
  }
  [[nodiscard]] SourceRange rangeSince(std::uint32_t begin) const { return {begin, offset}; }
  void skip(std::size_t bytes) { offset += static_cast<std::uint32_t>(bytes); }

  /// Skips white space and line comments.
  void skipSpace();
  [[nodiscard]] bool atSpace() const;
  /// Skips a name, if one starts here.
  bool skipName();
  /// Reads a name in backticks, from the opening one. Returns the name, or nothing after an error.
  std::optional<std::string_view> readQuotedName();
  /// Reads a number from its first digit or point. The caller has skipped any sign, and `begin` is
  /// where the number starts with that sign. Returns nothing after an error.
  std::optional<Value> readNumber(std::uint32_t begin, bool negative, bool isPostfix);
  /// Reports and skips the current character, which cannot start a token.
  void rejectCharacter();
  /// Reports the first byte of `range` that is not UTF-8.
  bool checkUtf8(SourceRange range);

  std::string_view text;
  DiagnosticList &diagnostics;
  std::uint32_t offset;
  /// The offset of the end of the latest line comment skipped, or 0.
  std::uint32_t commentEnd = 0;
};

} // namespace rpn
