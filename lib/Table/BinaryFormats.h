#pragma once

#include <string>
#include <string_view>

namespace rpn {

/// Throws Error if these first bytes of a file are those of a known format that is not text.
void refuseBinaryFormat(std::string_view start, const std::string &fileName);

} // namespace rpn
