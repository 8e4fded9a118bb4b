// Finds whole numbers that a program rounds to a float, and then treats as exact.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/Module.h"

namespace rpn {

/// Warns of each such number that constant folding can find. The module must be valid, and not yet
/// transformed.
void warnOfRoundedWholeNumbers(const Module &module, const Source &source,
                               DiagnosticList &diagnostics);

} // namespace rpn
