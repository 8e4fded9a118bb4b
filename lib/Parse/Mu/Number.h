#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace rpn::muparser {

/// Reads a decimal number at `position` as a C++ stream does, and moves past it. So `1e` and
/// `1e999` are not numbers, and `2x` starts with one. `groupMark` is the thousands separator, or
/// NUL if there is none.
std::optional<double> readNumber(std::string_view text, std::uint32_t &position, char decimalMark,
                                 char groupMark);

} // namespace rpn::muparser
