// Compiling the kernels for one layout of columns.
#pragma once

#include "Engine/Kernels.h"

namespace rpn {

/// A wish without ports gets the plain layout. Throws Error.
KernelPlan compileStages(const PreparedProgram &program, const KernelWish &wish);

} // namespace rpn
