#include "Basic/Unicode.h"

#include <array>
#include <utf8proc.h>

namespace rpn {

Character firstCharacter(std::string_view text) {
  if (isAscii(text.front()))
    return {static_cast<char32_t>(text.front()), 1};
  utf8proc_int32_t code = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t *>(text.data()),
                                     static_cast<utf8proc_ssize_t>(text.size()), &code);
  if (size <= 0)
    return {Character::invalid, 1};
  return {static_cast<char32_t>(code), static_cast<unsigned>(size)};
}

void appendUtf8(std::string &text, char32_t code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  text.append(bytes.begin(), bytes.begin() + size);
}

std::string toLowerCase(std::string_view text) {
  std::string lower;
  for (Character each{}; !text.empty(); text.remove_prefix(each.size)) {
    each = firstCharacter(text);
    if (each.code == Character::invalid)
      lower += text[0];
    else
      appendUtf8(lower, utf8proc_tolower(static_cast<utf8proc_int32_t>(each.code)));
  }
  return lower;
}

static utf8proc_category_t categoryOf(char32_t code) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(code));
}

bool isLetter(char32_t code) {
  const auto category = categoryOf(code);
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

bool continuesName(char32_t code) {
  const auto category = categoryOf(code);
  const bool isSubscriptDigit = code >= U'₀' && code <= U'₉';
  return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_ND) || isSubscriptDigit;
}

std::optional<unsigned> displayWidth(char32_t code) {
  if (code >= ' ' && code < 0x7F)
    return 1;
  const auto category = categoryOf(code);
  if (category == UTF8PROC_CATEGORY_CN || category >= UTF8PROC_CATEGORY_ZL)
    return std::nullopt;
  return utf8proc_charwidth(static_cast<utf8proc_int32_t>(code));
}

std::optional<ByteOrder> utf16ByteOrder(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE"))
    return ByteOrder::Little;
  if (bytes.starts_with("\xFE\xFF"))
    return ByteOrder::Big;
  return std::nullopt;
}

std::size_t appendUtf16(std::string &text, std::string_view bytes, ByteOrder order) {
  auto unitAt = [&](std::size_t at) {
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const char32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return order == ByteOrder::Little ? first | second << 8 : first << 8 | second;
  };
  std::size_t at = 0;
  for (; at + 2 <= bytes.size(); at += 2) {
    char32_t code = unitAt(at);
    if ((code & 0xFC00) == 0xD800) {
      if (at + 4 > bytes.size())
        break;
      if (const char32_t low = unitAt(at + 2); (low & 0xFC00) == 0xDC00) {
        code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
        at += 2;
      }
    }
    appendUtf8(text, code >= 0xD800 && code <= 0xDFFF ? 0xFFFD : code);
  }
  return at;
}

} // namespace rpn
