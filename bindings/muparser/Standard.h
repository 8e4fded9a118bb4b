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
/// The name of the built-in that computes the same as `callback`, or an empty view. The callback is
/// recognised by its address, whatever name the host has given it.
std::string_view builtinFor(const mu::ParserCallback &callback);

} // namespace rpn_muparser
