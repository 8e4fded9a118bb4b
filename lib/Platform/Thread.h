// Starting a thread in someone else's process.
#pragma once

#include <functional>

namespace rpn {

/// Tells whether the system had a thread to give. It is detached, and takes no signal that the host
/// may be waiting for. `name` must be a literal.
bool startThread(const char *name, std::function<void()> work);

} // namespace rpn
