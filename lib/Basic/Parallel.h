// Spreading independent tasks over threads.
#pragma once

#include "Platform/Cores.h"

#include <cstddef>
#include <functional>

namespace rpn {

using Task = std::function<void(std::size_t index)>;

/// Runs tasks 0 to count - 1 on up to `threads` threads, the caller's among them. Once a task
/// throws, only tasks with lower indices still start, and the exception of the lowest is rethrown.
/// `whileWaiting`, which must not throw, is called now and then once the caller has no task left.
///
/// Each thread starts on its own stretch of consecutive tasks, and then steals from the other
/// stretches. So from one call to the next, a core mostly touches the same memory.
void runInParallel(std::size_t count, std::size_t threads, const Task &task,
                   const std::function<void()> &whileWaiting = {});

/// Runs the tasks that fall to one thread.
using TaskLoop = std::function<void(const Task &)>;

/// Like runInParallel(), for tasks that need per-thread state. `onEachThread` sets up that state,
/// and then calls its argument once. Only the tasks may throw, not `onEachThread` itself.
void runOnThreads(std::size_t count, std::size_t threads,
                  const std::function<void(const TaskLoop &)> &onEachThread,
                  const std::function<void()> &whileWaiting = {});

} // namespace rpn
