#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserDef.h"

namespace mu {

/// The message for each error code, in which $TOK$ stands for the token.
class API_EXPORT_CXX RPN_MU_TAG ParserErrorMsg final {
public:
  static const ParserErrorMsg &Instance();
  /// Returns an empty string if `code` is not an error code.
  string_type operator[](unsigned code) const;
};

/// The exception of a parser. Like muparser's, it does not derive from std::exception. The codes,
/// positions and tokens are muparser's, and the messages are our own.
///
/// A handler for this class also catches the real muparser's errors, because both classes have the
/// same name. So the data members must keep the real class's layout.
class API_EXPORT_CXX ParserError {
public:
  RPN_MU_TAG ParserError() = default;
  RPN_MU_TAG explicit ParserError(EErrorCodes code) : ParserError(code, string_type()) {}
  RPN_MU_TAG ParserError(EErrorCodes code, int position, const string_type &token)
      : ParserError(code, token, string_type(), position) {}
  RPN_MU_TAG ParserError(EErrorCodes code, const string_type &token,
                         const string_type &formula = string_type(), int position = -1);
  /// In a message, $TOK$ and $POS$ stand for the token and the position.
  RPN_MU_TAG ParserError(const char_type *message, int position = -1,
                         const string_type &token = string_type());
  RPN_MU_TAG explicit ParserError(string_type message) : message(std::move(message)) {}
  RPN_MU_TAG ParserError(const ParserError &other) = default;
  RPN_MU_TAG ParserError &operator=(const ParserError &other) = default;
  RPN_MU_TAG ~ParserError() = default;

  RPN_MU_TAG void SetFormula(const string_type &text) { formula = text; }
  RPN_MU_TAG const string_type &GetExpr() const { return formula; }
  RPN_MU_TAG const string_type &GetMsg() const { return message; }
  RPN_MU_TAG const string_type &GetToken() const { return token; }
  RPN_MU_TAG int GetPos() const { return position; }
  RPN_MU_TAG EErrorCodes GetCode() const { return code; }

private:
  string_type message;
  string_type formula;
  string_type token;
  int position = -1;
  EErrorCodes code = ecUNDEFINED;
  __attribute__((unused)) const void *padding = nullptr;
};

} // namespace mu
