// Checks the rules on which every transform and back end relies.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/Module.h"

namespace rpn {

/// Reports the first broken rule of each function.
void verify(const Module &module, DiagnosticList &diagnostics);

/// In a build with assertions, ends the process if `pass` has broken a rule. Otherwise does
/// nothing.
void assertValidAfter(std::string_view pass, const Module &module);

} // namespace rpn
