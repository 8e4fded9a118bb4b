// The reference interpreter, which defines what a program means.
#pragma once

#include "IR/Effects.h"
#include "Runtime/Run.h"

namespace rpn {

/// Runs the top level of the run's module, which must be lowered. Throws Error.
void interpret(Run &run, const EffectTable &effects, const Cell *arguments, Cell *results);

/// Must come before any run whose options have a trace.
void prepareTrace(Host &host);

} // namespace rpn
