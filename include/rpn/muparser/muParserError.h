#pragma once

#include "muParserDef.h"

namespace mu {

/// As in muparser, this is no std::exception. The codes, positions and tokens are muparser's, and
/// the messages are our own.
class MU_EXPORT ParserError {
public:
  ParserError() = default;
  explicit ParserError(EErrorCodes code) : ParserError(code, string_type()) {}
  ParserError(EErrorCodes code, int position, const string_type &token)
      : ParserError(code, token, string_type(), position) {}
  ParserError(EErrorCodes code, const string_type &token,
              const string_type &formula = string_type(), int position = -1);
  /// In a message, $TOK$ and $POS$ stand for the token and the position.
  ParserError(const char_type *message, int position = -1,
              const string_type &token = string_type());
  explicit ParserError(string_type message) : message(std::move(message)) {}

  void SetFormula(const string_type &text) { formula = text; }
  const string_type &GetExpr() const { return formula; }
  const string_type &GetMsg() const { return message; }
  const string_type &GetToken() const { return token; }
  int GetPos() const { return position; }
  EErrorCodes GetCode() const { return code; }

private:
  string_type message;
  string_type formula;
  string_type token;
  int position = -1;
  EErrorCodes code = ecUNDEFINED;
};

} // namespace mu
