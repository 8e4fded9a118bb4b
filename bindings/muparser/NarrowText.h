// The formula as librpn's parser sees it: one byte for each of the host's characters, so that
// positions agree.
//
// The parser only needs the class of a wide character, such as whether it may be part of a name. So
// each one beyond ASCII becomes a byte that encodes just its class. When the parser asks about a
// name, the name is taken from the same position of the host's own text.
#pragma once

#include "Definitions.h"

namespace rpn_muparser {

class NarrowText {
public:
  NarrowText(const Definitions &definitions, NumberMarks marks)
      : definitions(definitions), marks(marks) {}

  [[nodiscard]] char operator()(char_type c) const {
    constexpr unsigned firstClass = 0x80;
    if (sizeof c == 1 || static_cast<std::make_unsigned_t<char_type>>(c) < firstClass)
      return static_cast<char>(c);
    unsigned parts = 0;
    for (const bool plays : {definitions.nameCharacters.find(c) != string_type::npos,
                             definitions.operatorCharacters.find(c) != string_type::npos,
                             c == definitions.separator, c == marks.decimal, c == marks.group})
      parts = 2 * parts + (plays ? 1 : 0);
    return static_cast<char>(firstClass + parts);
  }

  /// Narrow text is returned as it is. Wide text is converted into `bytes`.
  [[nodiscard]] std::string_view operator()(const std::string &text,
                                            std::string & /*bytes*/) const {
    return text;
  }
  [[nodiscard]] std::string_view operator()(const std::wstring &text, std::string &bytes) const {
    for (const wchar_t c : text)
      bytes += (*this)(static_cast<char_type>(c));
    return bytes;
  }

private:
  const Definitions &definitions;
  NumberMarks marks;
};

} // namespace rpn_muparser
