// The host's text, which has wide characters under _UNICODE. This folder is compiled twice: for
// narrow and for wide characters.
#pragma once

#include "muParserDef.h"

#include <string_view>

namespace rpn_muparser {

using mu::char_type;
using mu::string_type;
using TextView = std::basic_string_view<char_type>;

/// Converts ASCII text to the host's string type.
inline string_type toHostText(std::string_view ascii) { return {ascii.begin(), ascii.end()}; }

/// The decimal mark, and the thousands mark or NUL if there is none.
struct NumberMarks {
  char_type decimal;
  char_type group;
};

} // namespace rpn_muparser
