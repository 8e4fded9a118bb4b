// The routines that read arrays. They only move numbers, so they need not come from CodeGen.
//
// The first operand is a block of handles. No program can choose between arrays, so all its rows
// are the same.
#pragma once

#include "Runtime/Routines.h"

namespace rpn::quick {

Routine *lengthRoutine(Type array);
/// Takes a block of Int64 positions. One that is out of bounds, in an inactive row, gives 0.
Routine *elementRoutine(Type element);

} // namespace rpn::quick
