#pragma once

#include "Parse/Mu/Lexer.h"
#include "Sema/Sema.h"

namespace rpn::muparser {

/// Parses the formula as the top level of the module that `sema` builds. Throws Refusal.
void readFormula(const Source &source, Dialect &dialect, Sema &sema);

} // namespace rpn::muparser
