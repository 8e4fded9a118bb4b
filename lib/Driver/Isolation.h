// Runs LLVM safely on a host's thread, whatever state that thread is in.
#pragma once

#include <functional>

namespace rpn {

/// Runs `work` with enough stack and the floating-point modes that LLVM expects, and rethrows its
/// exception. Meanwhile the thread cannot be cancelled, and a fork waits, since the child would
/// inherit LLVM's locks in the locked state. So `work` must be brief, and must call neither a
/// callback of the host nor runIsolated().
void runIsolated(const std::function<void()> &work);

} // namespace rpn
