// Programs that refuse rows for reasons of their own. This is for the Python binding: it is no part
// of the public API, and may change in any release.
#pragma once

#include "rpn/Program.h"

namespace rpn::detail {

/// Thrown for a row whose status is not 0.
struct RPN_EXPORT RejectedRow : std::exception {
  explicit RejectedRow(std::int64_t code) : status(code) {}

  std::int64_t status;
  std::optional<std::size_t> row;
};

/// As compile(), for a text whose last result is an int, the status. The program lacks that result.
RPN_EXPORT Program compileWithStatus(std::string_view text, Options options);

} // namespace rpn::detail
