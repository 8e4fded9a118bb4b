#include "muParserError.h"

#include <array>

namespace mu {

static void replaceAll(string_type &text, std::string_view mark, const string_type &value) {
  for (std::size_t at = text.find(mark); at != string_type::npos;
       at = text.find(mark, at + value.size()))
    text.replace(at, mark.size(), value);
}

ParserError::ParserError(EErrorCodes code, const string_type &token, const string_type &formula,
                         int position)
    : formula(formula), token(token), position(position), code(code) {
  static constexpr std::array messages{
#define MU_ERROR(Code, Message) Message,
#include "muParserErrors.def"
  };
  message = messages[code >= 0 && code < ecCOUNT ? code : ecGENERIC];
  replaceAll(message, "{}", '"' + token + '"');
  message += position < 0 ? "." : " (at position " + std::to_string(position) + ").";
}

ParserError::ParserError(const char_type *message, int position, const string_type &token)
    : message(message), token(token), position(position), code(ecGENERIC) {
  replaceAll(this->message, "$POS$", std::to_string(position));
  replaceAll(this->message, "$TOK$", token);
}

} // namespace mu
