// Spreading independent tasks over threads.
#pragma once

#include "Basic/Cores.h"

#include <cstddef>
#include <functional>

namespace rpn {

/// Runs task(0) to task(count - 1) on up to `threads` threads, the caller's among them. Tasks start
/// in order. Once one throws no more start, and the exception of the lowest task is thrown again.
/// `whileWaiting`, which must not throw, is called now and then once the caller has no task left.
///
/// The threads last for one call. With no pool, nothing is left to go wrong at fork or at exit.
void runInParallel(std::size_t count, std::size_t threads,
                   const std::function<void(std::size_t)> &task,
                   const std::function<void()> &whileWaiting = {});

} // namespace rpn
