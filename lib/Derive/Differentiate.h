// Automatic differentiation, from nodes to nodes.
#pragma once

#include "IR/Module.h"

namespace rpn {

/// Adds to the top level's results their derivatives by the parameters named in `by`. Throws Error.
bool differentiate(Module &module, const Source &source, std::span<const std::string> by,
                   std::uint64_t nodeLimit);

} // namespace rpn
