#pragma once

#include "Parse/Mu/Lexer.h"
#include "Sema/Sema.h"

namespace rpn::muparser {

/// Makes the formula the top level of `sema`. Throws Refusal.
void readFormula(const Source &source, Dialect &dialect, Sema &sema);

} // namespace rpn::muparser
