// The functions through which the outside world enters compiled code.
#pragma once

#include "CodeGen/Functions.h"

namespace rpn {

/// Emits the entry points that the unit's request asks for. The functions that they call are only
/// declared, until Functions::defineAll(). A kernel calls `rows`, and all else calls `scalars`.
void emitEntryPoints(Functions &scalars, Functions &rows);

} // namespace rpn
