// What the two spellings share below the level of tokens: spaces, names and numbers.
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

  /// Past the end this is NUL, which the source itself never holds.
  [[nodiscard]] char peek(std::size_t ahead = 0) const { return *(text.data() + offset + ahead); }
  [[nodiscard]] std::string_view rest() const { return text.substr(offset); }
  [[nodiscard]] std::string_view since(std::uint32_t begin) const {
    return text.substr(begin, offset - begin);
  }
  [[nodiscard]] SourceRange rangeSince(std::uint32_t begin) const { return {begin, offset}; }
  void skip(std::size_t bytes) { offset += static_cast<std::uint32_t>(bytes); }

  /// Skips white space and comments that end with their line.
  void skipSpace();
  [[nodiscard]] bool atSpace() const;
  /// Skips a name, if one starts here.
  bool skipName();
  /// At a backtick: gives the name inside, or nothing after an error.
  std::optional<std::string_view> readQuotedName();
  /// At a number whose sign, if any, started at `begin`. Gives nothing after an error.
  std::optional<Value> readNumber(std::uint32_t begin, bool negative, bool isPostfix);
  /// Reports and skips the character here, which starts no token.
  void rejectCharacter();
  /// Reports the first byte of `range` that is not UTF-8.
  bool checkUtf8(SourceRange range);

  std::string_view text;
  DiagnosticList &diagnostics;
  std::uint32_t offset;
  /// Where the latest comment that was skipped ended, or 0.
  std::uint32_t commentEnd = 0;
};

} // namespace rpn
