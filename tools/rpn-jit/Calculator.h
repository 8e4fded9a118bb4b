// rpn-jit --repl.
#pragma once

#include "rpn/Options.h"

namespace rpn::tools {

/// Reads standard input to its end.
void runCalculator(Options options);

} // namespace rpn::tools
