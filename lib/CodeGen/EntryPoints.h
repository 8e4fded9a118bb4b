// The functions through which the outside world enters compiled code.
#pragma once

#include "CodeGen/Functions.h"

namespace rpn {

/// Emits all that the unit's request asks for. The functions that they call are left to be defined.
/// A kernel uses `rows`, and all else `scalars`.
void emitEntryPoints(Functions &scalars, Functions &rows);

} // namespace rpn
