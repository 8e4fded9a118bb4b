// The host's arrays as a program's array parameters take them.
#pragma once

#include "Basic/Arena.h"
#include "rpn/detail/Broadcast.h"

namespace rpn {

/// An array of the parameter's type. It is a copy in the arena if the elements are of another type,
/// do not lie side by side, or overlap one of `outputs`. Throws Error.
Value arrayArgument(const Variable &param, const detail::ArrayView &given, Arena &arena,
                    std::span<const detail::ArrayView> outputs = {});
Value arrayArgument(const Variable &param, const Value &given, Arena &arena,
                    std::span<const detail::ArrayView> outputs = {});

/// The handle lives in the arena.
std::int64_t handleOf(const Value &array, Arena &arena);

} // namespace rpn
