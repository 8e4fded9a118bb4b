// The terminal of a tool.
#pragma once

#include <cstdio>

namespace rpn::tools {

bool isTerminal(std::FILE *stream);

/// From now on Ctrl-C calls `handler` and interrupts any wait for input, but does not end the
/// process. The handler must be async-signal-safe.
void catchInterrupts(void (*handler)(int));

} // namespace rpn::tools
