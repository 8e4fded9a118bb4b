// Finds the routines that were compiled for this CPU's instruction set, such as AVX2.
#pragma once

#include "Runtime/Routines.h"

namespace rpn::quick {

/// False for a build that had no LLVM to compile them with.
bool hasRoutines();
Routine *findRoutine(RoutineKey key);

} // namespace rpn::quick
