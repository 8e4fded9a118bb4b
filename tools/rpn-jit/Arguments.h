// The name=value words of the command line. A compiled program's main treats them alike.
#pragma once

#include "rpn/RPN.h"

#include <map>

namespace rpn::tools {

/// One value for each parameter. Throws Failure.
std::vector<Value> bindArguments(std::span<const Variable> params,
                                 std::span<const std::string> words);

/// For when the parameters are not yet known. Throws Failure.
std::map<std::string, Value> readValues(std::span<const std::string> words);

} // namespace rpn::tools
