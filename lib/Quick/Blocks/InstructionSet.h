// The routines for the CPU that this process runs on.
#pragma once

#include "Runtime/Routines.h"

namespace rpn::quick {

/// False for a build that had no LLVM to compile them with.
bool hasRoutines();
Routine *findRoutine(RoutineKey key);

} // namespace rpn::quick
