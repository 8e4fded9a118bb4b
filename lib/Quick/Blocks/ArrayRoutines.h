// The routines that read arrays. They only move numbers, so they need not come from CodeGen.
//
// The first operand is a block of handles. No program can choose between arrays, so every row has
// the same handle.
#pragma once

#include "Runtime/Routines.h"

namespace rpn::quick {

Routine *lengthRoutine(Type array);
/// The routine's second operand is a block of Int64 indices. An index can be out of bounds only in
/// an inactive row, and then gives 0.
Routine *elementRoutine(Type element);

} // namespace rpn::quick
