// Running LLVM on a host's thread, whatever state that is in.
#pragma once

#include <functional>

namespace rpn {

/// Runs `work` with enough stack and the floating-point modes that LLVM expects, and throws what it
/// throws. Until it ends the thread is not cancelled, and a fork waits, since a child would inherit
/// LLVM's locks held. So `work` must be brief, and call neither a callback of the host nor this
/// function.
void runIsolated(const std::function<void()> &work);

} // namespace rpn
