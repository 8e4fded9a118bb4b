// All that a host has told a parser.
#pragma once

#include "muParserBase.h"
#include "rpn/detail/MuDialect.h"

#include <atomic>
#include <set>

namespace mu::detail {

using rpn::muparser::Role;

struct Definitions {
  funmap_type &callbacksOf(Role role) { return callbacks[static_cast<std::size_t>(role)]; }

  /// These throw ParserError.
  [[noreturn]] void refuse(EErrorCodes code, const std::string &token = {},
                           int position = -1) const {
    throw ParserError(code, token, formula, position);
  }
  void checkName(const std::string &name) const;
  void define(Role role, const std::string &name, const ParserCallback &callback);

  static inline std::atomic<char> decimalMark = '.';
  static inline std::atomic<char> groupMark = '\0';

  std::string formula;
  varmap_type variables;
  valmap_type constants;
  std::set<std::string, std::less<>> strings;
  std::array<funmap_type, 4> callbacks;
  std::vector<identfun_type> numberReaders;
  facfun_type factory = nullptr;
  void *factoryData = nullptr;
  std::string nameCharacters;
  std::string operatorCharacters;
  std::string prefixCharacters;
  char separator = ',';
  bool hasBuiltinOperators = true;
  bool optimizes = true;
};

} // namespace mu::detail
