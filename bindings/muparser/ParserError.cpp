#include "Text.h"
#include "muParserError.h"

#include <array>

namespace mu {

using rpn_muparser::toHostText;

static void replaceAll(string_type &text, rpn_muparser::TextView mark, const string_type &value) {
  for (std::size_t at = text.find(mark); at != string_type::npos;
       at = text.find(mark, at + value.size()))
    text.replace(at, mark.size(), value);
}

const ParserErrorMsg &ParserErrorMsg::Instance() {
  static const ParserErrorMsg instance;
  return instance;
}

string_type ParserErrorMsg::operator[](unsigned code) const {
  static constexpr std::array messages{
#define RPN_MU_ERROR(Code, Message) Message,
#include "muParserErrors.def"
  };
  return toHostText(code < messages.size() ? messages[code] : "");
}

ParserError::ParserError(EErrorCodes code, const string_type &token, const string_type &formula,
                         int position)
    : message(ParserErrorMsg::Instance()[code >= 0 && code < ecCOUNT ? code : ecGENERIC]),
      formula(formula), token(token), position(position), code(code) {
  replaceAll(message, _T("$TOK$"), token);
  message += toHostText(position < 0 ? "." : " (at position " + std::to_string(position) + ").");
}

ParserError::ParserError(const char_type *message, int position, const string_type &token)
    : message(message), token(token), position(position), code(ecGENERIC) {
  replaceAll(this->message, _T("$POS$"), toHostText(std::to_string(position)));
  replaceAll(this->message, _T("$TOK$"), token);
}

} // namespace mu
