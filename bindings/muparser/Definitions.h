// Everything that a host has set on a parser: the formula, its names and its syntax.
#pragma once

#include "Text.h"
#include "muParserBase.h"
#include "rpn/detail/MuDialect.h"

#include <array>

namespace rpn_muparser {

using rpn::muparser::Role;

struct Definitions {
  mu::funmap_type &callbacksOf(Role role) { return callbacks[static_cast<std::size_t>(role)]; }

  /// These three throw ParserError.
  [[noreturn]] void refuse(mu::EErrorCodes code, const string_type &token = {},
                           int position = -1) const {
    throw mu::ParserError(code, token, formula, position);
  }
  void checkName(const string_type &name) const;
  void define(Role role, const string_type &name, const mu::ParserCallback &callback);

  string_type formula;
  mu::varmap_type variables;
  mu::valmap_type constants;
  std::map<string_type, string_type, std::less<>> strings;
  std::array<mu::funmap_type, 4> callbacks;
  std::vector<mu::identfun_type> numberReaders;
  mu::facfun_type factory = nullptr;
  void *factoryData = nullptr;
  string_type nameCharacters;
  string_type operatorCharacters;
  string_type prefixCharacters;
  char_type separator = ',';
  bool hasBuiltinOperators = true;
  bool hasDecimalNumbers = true;
  bool optimizes = true;
};

} // namespace rpn_muparser
