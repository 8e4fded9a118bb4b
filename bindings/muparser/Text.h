// The host's text, which has wide characters under _UNICODE. This folder is compiled once for each
// kind.
#pragma once

#include "muParserDef.h"

#include <string_view>

namespace rpn_muparser {

using mu::char_type;
using mu::string_type;
using TextView = std::basic_string_view<char_type>;

/// Our own ASCII text as the host's.
inline string_type toHostText(std::string_view ascii) { return {ascii.begin(), ascii.end()}; }

/// The decimal mark, and the mark between groups of three digits or else NUL.
struct NumberMarks {
  char_type decimal;
  char_type group;
};

} // namespace rpn_muparser
