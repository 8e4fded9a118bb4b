// LLVM ends the process when an allocation fails, and so does the dynamic loader as it sets up a
// library. Under a limit on memory, we make sure of room before either starts.
#pragma once

#include "Driver/LLVMPart.h"

#include <sys/mman.h>
#include <sys/resource.h>

namespace rpn {

/// Throws NoLLVM if RLIMIT_AS or RLIMIT_DATA leaves less than `bytes` and a margin.
inline void requireRoomForLLVM(std::size_t bytes) {
  auto isLimited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if (!isLimited(RLIMIT_AS) && !isLimited(RLIMIT_DATA))
    return;
  // For a stack, LLVM's own tables, and the largest part that it compiles at once.
  constexpr std::size_t margin = 24 << 20;
  void *room = mmap(nullptr, bytes + margin, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (room == MAP_FAILED)
    throw NoLLVM("the limit on this process's memory leaves no room for it");
  munmap(room, bytes + margin);
}

} // namespace rpn
