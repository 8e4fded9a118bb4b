// The name=value words of the command line. A compiled program's main treats them alike.
#pragma once

#include "rpn/RPN.h"

#include <optional>

namespace rpn::tools {

/// The value given for each parameter, if any. Throws Failure.
std::vector<std::optional<Value>> bindArguments(std::span<const Variable> params,
                                                std::span<const std::string> words);

/// Throws Failure unless every parameter has its value.
std::vector<Value> requireAll(std::span<const Variable> params,
                              std::span<const std::optional<Value>> given);

} // namespace rpn::tools
