// The functions through which the outside world enters compiled code.
#pragma once

#include "CodeGen/Functions.h"

namespace rpn {

/// Emits all that the unit's request asks for. The functions that they call are left to be defined.
void emitEntryPoints(Functions &functions);

} // namespace rpn
