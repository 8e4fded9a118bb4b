// Running LLVM on a host's thread, whatever state that is in.
#pragma once

#include <functional>

namespace rpn {

/// Runs `work` with enough stack for LLVM, and throws what it throws. It must call no callback of
/// the host.
void runIsolated(const std::function<void()> &work);

} // namespace rpn
