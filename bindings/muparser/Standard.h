// The functions and signs that mu::Parser starts with.
#pragma once

#include "muParserCallback.h"

#include <span>
#include <string_view>

namespace rpn_muparser {

struct Standard {
  /// Also the name of the built-in that computes it.
  std::string_view name;
  mu::ParserCallback callback;
};

std::span<const Standard> standardFunctions();
/// The built-in that gives this callback's values, under whatever name the host has put it, or
/// nothing.
std::string_view builtinFor(const mu::ParserCallback &callback);

} // namespace rpn_muparser
