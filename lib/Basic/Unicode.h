// The small part of Unicode that source text and tables need.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace rpn {

inline constexpr std::string_view utf8ByteOrderMark = "\xEF\xBB\xBF";

struct Character {
  static constexpr char32_t invalid = 0xFFFFFFFF;
  char32_t code;
  /// The length of the encoding in bytes; 1 for a byte that is not valid UTF-8.
  unsigned size;
};

/// The character that `text`, which must not be empty, starts with.
Character firstCharacter(std::string_view text);
void appendUtf8(std::string &text, char32_t code);

inline bool isContinuationByte(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }
inline bool isAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }

std::string toLowerCase(std::string_view text);
bool isLetter(char32_t code);
/// Whether the character may follow the first letter of a name: a letter, combining mark or digit.
bool continuesName(char32_t code);
/// The character's width in terminal columns, or nothing if it must not be shown as it is.
std::optional<unsigned> displayWidth(char32_t code);

enum class ByteOrder { Little, Big };

/// The order given by a UTF-16 byte-order mark at the start of `bytes`, if there is one.
std::optional<ByteOrder> utf16ByteOrder(std::string_view bytes);
/// Appends UTF-16 as UTF-8, with U+FFFD for a lone surrogate. Returns the number of bytes used,
/// which is less than all when `bytes` ends in the middle of a character.
std::size_t appendUtf16(std::string &text, std::string_view bytes, ByteOrder order);

} // namespace rpn
