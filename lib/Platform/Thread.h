// Starting a thread in the host's process.
#pragma once

#include <functional>

namespace rpn {

/// Runs `work` on a new detached thread, which blocks the signals that the host may be waiting for.
/// Returns false if the system cannot start a thread. `name` must be a string literal.
bool startThread(const char *name, std::function<void()> work);

} // namespace rpn
