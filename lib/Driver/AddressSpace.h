// LLVM ends the process when an allocation fails, and so does the dynamic loader while it sets up a
// library. So if the process has a memory limit, we check for room before either starts.
#pragma once

#include "Driver/LLVMLibrary.h"
#include "Platform/Pages.h"

namespace rpn {

/// Throws NoLLVM if a limit on memory leaves less than `bytes` and a margin.
inline void requireRoomForLLVM(std::size_t bytes) {
  // The margin covers a stack, LLVM's own data, and compiling the largest part of a module.
  constexpr std::size_t margin = 24 << 20;
  if (!isWithinMemoryLimit(bytes + margin))
    throw NoLLVM("the limit on this process's memory leaves no room for it");
}

} // namespace rpn
