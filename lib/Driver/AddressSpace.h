// LLVM ends the process when an allocation fails, and so does the dynamic loader as it sets up a
// library. Under a limit on memory, we make sure of room before either starts.
#pragma once

#include "Driver/LLVMLibrary.h"
#include "Platform/Pages.h"

namespace rpn {

/// Throws NoLLVM if a limit on memory leaves less than `bytes` and a margin.
inline void requireRoomForLLVM(std::size_t bytes) {
  // For a stack, LLVM's own tables, and the largest part that it compiles at once.
  constexpr std::size_t margin = 24 << 20;
  if (!isWithinMemoryLimit(bytes + margin))
    throw NoLLVM("the limit on this process's memory leaves no room for it");
}

} // namespace rpn
