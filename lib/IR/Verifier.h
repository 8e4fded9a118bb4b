// Checks the rules on which every transform and back end relies.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/Module.h"

namespace rpn {

/// Reports the first broken rule of each function.
void verify(const Module &module, DiagnosticList &diagnostics);

} // namespace rpn
