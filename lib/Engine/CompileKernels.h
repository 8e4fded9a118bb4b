// Compiling the kernels for one layout of columns. Hoisting splits the program into preludes and a
// main kernel, and then the chosen tier compiles each of them.
#pragma once

#include "Engine/KernelPlan.h"

namespace rpn {

enum class Tier : std::uint8_t { Quick, LLVM };

/// Both tiers get the same preludes and main kernel. Tier::Quick takes only a program that runs in
/// lanes. A wish without ports gets the plain layout. Throws Error.
KernelPlan compileKernels(const Compilation &compilation, const KernelWish &wish, Tier tier);

} // namespace rpn
