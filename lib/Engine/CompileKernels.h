// Compiling the kernels for one layout of columns.
#pragma once

#include "Engine/KernelPlan.h"

namespace rpn {

enum class Tier : std::uint8_t { Quick, LLVM };

/// Both tiers get the same kernels. The quick one takes only a program that runs in lanes. A wish
/// without ports gets the plain layout. Throws Error.
KernelPlan compileKernels(const Compilation &compilation, const KernelWish &wish, Tier tier);

} // namespace rpn
