// Converting the host's arrays into arguments for a program's array parameters.
#pragma once

#include "Basic/Arena.h"
#include "rpn/detail/Broadcast.h"

namespace rpn {

/// Gives an array of the parameter's type. The elements are copied into the arena if they have
/// another type, are not contiguous and aligned, or overlap one of `outputs`. Throws Error.
Value arrayArgument(const Variable &param, const detail::ArrayView &given, Arena &arena,
                    std::span<const detail::ArrayView> outputs = {});
Value arrayArgument(const Variable &param, const Value &given, Arena &arena,
                    std::span<const detail::ArrayView> outputs = {});

/// The handle lives in the arena.
std::int64_t handleOf(const Value &array, Arena &arena);

} // namespace rpn
