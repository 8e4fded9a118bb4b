// Source text and places in it.
#pragma once

#include "Basic/Lazy.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rpn {

/// Byte offsets into a Source's text.
struct SourceRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  static constexpr SourceRange nowhere() { return {UINT32_MAX, UINT32_MAX}; }
  [[nodiscard]] constexpr bool isNowhere() const { return begin == UINT32_MAX; }
  [[nodiscard]] constexpr SourceRange joinedWith(SourceRange other) const {
    return {std::min(begin, other.begin), std::max(end, other.end)};
  }
};

struct LineColumn {
  std::uint32_t line;
  std::uint32_t column;
};

/// A program's text as UTF-8. Line endings and bytes that are not UTF-8 stay as they came.
class Source {
public:
  Source(std::string name, std::string_view bytes);

  [[nodiscard]] const std::string &name() const { return fileName; }
  /// A NUL follows the last byte, so that a scanner may look one byte ahead.
  [[nodiscard]] std::string_view text() const { return contents; }
  [[nodiscard]] std::string_view text(SourceRange range) const {
    return text().substr(range.begin, range.end - range.begin);
  }

  /// Takes constant time once the first call has indexed the text.
  [[nodiscard]] LineColumn locate(std::uint32_t offset) const;
  /// The line of `range`, clipped if it is long, above a line that underlines `range`.
  [[nodiscard]] std::string excerpt(SourceRange range) const;

  /// The offset at which parsing starts. The text before it is the calculator's earlier input.
  std::uint32_t start = 0;

private:
  [[nodiscard]] LineColumn advance(LineColumn place, std::size_t from, std::size_t to) const;

  std::string fileName;
  std::string contents;
  Lazy<std::vector<LineColumn>> checkpoints;
};

inline bool isLineBreak(char c) { return c == '\n' || c == '\r'; }

} // namespace rpn
