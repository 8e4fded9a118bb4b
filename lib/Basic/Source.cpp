#include "Basic/Source.h"

#include "Basic/Unicode.h"

namespace rpn {

static constexpr std::size_t checkpointSpacing = 128;

Source::Source(std::string name, std::string_view bytes) : fileName(std::move(name)) {
  if (const auto order = utf16ByteOrder(bytes)) {
    bytes.remove_prefix(2);
    if (appendUtf16(contents, bytes, *order) != bytes.size())
      appendUtf8(contents, 0xFFFD);
  } else {
    contents = bytes;
  }
}

static std::size_t firstVisibleByte(std::string_view text) {
  return text.starts_with(utf8ByteOrderMark) ? utf8ByteOrderMark.size() : 0;
}

LineColumn Source::advance(LineColumn place, std::size_t from, std::size_t to) const {
  for (std::size_t at = std::max(from, firstVisibleByte(contents)); at < to; ++at) {
    const char c = contents[at];
    if (c == '\n' || (c == '\r' && contents[at + 1] != '\n'))
      place = {place.line + 1, 1};
    else if (!isContinuationByte(c))
      ++place.column;
  }
  return place;
}

LineColumn Source::locate(std::uint32_t offset) const {
  // The index has the line and column of every 128th byte. It is built without a lock, because both
  // librpn and librpn-llvm run this code, and they share no locks.
  const std::vector<LineColumn> &places = checkpoints.getRacing([this] {
    std::vector<LineColumn> found{{1, 1}};
    for (std::size_t at = 0; at + checkpointSpacing <= contents.size(); at += checkpointSpacing)
      found.push_back(advance(found.back(), at, at + checkpointSpacing));
    return found;
  });
  const std::size_t checkpoint = offset / checkpointSpacing;
  return advance(places[checkpoint], checkpoint * checkpointSpacing, offset);
}

/// The part of a line to show around `offset`.
static SourceRange windowAround(std::string_view text, std::size_t offset) {
  constexpr std::size_t width = 120;
  const std::size_t start = firstVisibleByte(text);
  std::size_t begin = std::max(offset, start);
  std::size_t end = begin;
  for (bool grew = true; grew && end - begin < width;) {
    const bool left = begin > start && !isLineBreak(text[begin - 1]);
    const bool right = end < text.size() && !isLineBreak(text[end]);
    begin -= left ? 1 : 0;
    end += right ? 1 : 0;
    grew = left || right;
  }
  while (begin < offset && isContinuationByte(text[begin]))
    ++begin;
  while (end > offset && end < text.size() && isContinuationByte(text[end]))
    --end;
  return {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)};
}

std::string Source::excerpt(SourceRange range) const {
  constexpr std::size_t tabStop = 8;
  const SourceRange window = windowAround(contents, range.begin);
  const bool clippedLeft =
      window.begin > firstVisibleByte(contents) && !isLineBreak(contents[window.begin - 1]);
  std::string line = clippedLeft ? "..." : "";
  std::size_t column = line.size();
  std::size_t caret = column;
  std::size_t underlineEnd = column;
  for (std::size_t at = window.begin; at < window.end;) {
    const Character character = firstCharacter(text().substr(at));
    if (character.code == '\t') {
      const std::size_t width = tabStop - column % tabStop;
      line.append(width, ' ');
      column += width;
    } else if (const auto width = displayWidth(character.code)) {
      line.append(contents, at, character.size);
      column += *width;
    } else {
      appendUtf8(line, 0xFFFD);
      ++column;
    }
    at += character.size;
    caret = at <= range.begin ? column : caret;
    underlineEnd = at <= range.end ? column : underlineEnd;
  }
  if (window.end < contents.size() && !isLineBreak(contents[window.end]))
    line += "...";
  const std::size_t tildes = underlineEnd > caret ? underlineEnd - caret - 1 : 0;
  return line + '\n' + std::string(caret, ' ') + '^' + std::string(tildes, '~');
}

} // namespace rpn
