// The name=value words of the command line. A compiled program's main treats them alike.
#pragma once

#include "rpn/RPN.h"

#include <map>

namespace rpn::tools {

/// One value for each parameter. Throws Failure.
std::vector<Value> bindArguments(std::span<const Variable> params,
                                 std::span<const std::string> words, const Options &options);

/// For when the parameters are not yet known. Throws Failure.
std::map<std::string, Value> readValues(std::span<const std::string> words, const Options &options);

/// Reports the warnings that the text gives only once the names in `words` count as the program's,
/// as `total // count` does with count=2.
void warnWithGivenNames(std::string_view text, const Program &program,
                        std::span<const std::string> words, const Options &options);

} // namespace rpn::tools
