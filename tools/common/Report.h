// Errors and warnings go to standard error, in colour on a terminal.
#pragma once

#include "Platform/Files.h"
#include "rpn/Error.h"

namespace rpn::tools {

void report(const Error &error);
void report(const Failure &failure);
void report(const Diagnostic &warning);

} // namespace rpn::tools
