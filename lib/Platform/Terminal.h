// The terminal of a tool.
#pragma once

#include <cstdio>

namespace rpn::tools {

bool isTerminal(std::FILE *stream);

/// From now on Ctrl-C calls `handler`, and ends any wait for input, but not the process. The
/// handler may do no more than a signal handler may.
void catchInterrupts(void (*handler)(int));

} // namespace rpn::tools
