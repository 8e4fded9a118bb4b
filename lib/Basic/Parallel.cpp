#include "Basic/Parallel.h"

#include "Basic/Diagnostics.h"
#include "Basic/SmallBuffer.h"
#include "Basic/ThreadPool.h"
#include "Platform/Cancellation.h"

#include <algorithm>
#include <atomic>
#include <mutex>

namespace rpn {

namespace {

class Tasks {
public:
  Tasks(std::size_t count, std::size_t threads)
      : limit(count), threads(threads), stretches(threads) {
    for (std::size_t i = 0; i < threads; ++i) {
      stretches.data()[i].next.store(count * i / threads, std::memory_order_relaxed);
      stretches.data()[i].end = count * (i + 1) / threads;
    }
  }

  void runAs(std::size_t thread, const Task &task) {
    for (std::size_t i = 0; i < threads; ++i) {
      auto &[next, end] = stretches.data()[(thread + i) % threads];
      for (std::size_t index = next++; index < std::min(end, limit.load()); index = next++)
        run(task, index);
    }
  }

  std::exception_ptr failure;

private:
  /// The tasks that one thread starts on. The alignment prevents false sharing.
  struct alignas(64) Stretch {
    std::atomic<std::size_t> next;
    std::size_t end = 0;
  };

  void run(const Task &task, std::size_t index) {
    try {
      task(index);
    } catch (...) {
      const std::scoped_lock lock(failing);
      const bool isThreadEnding = !std::current_exception();
      if (index < limit || isThreadEnding) {
        limit = isThreadEnding ? 0 : index;
        failure = failureBeingHandled();
      }
      rethrowIfThreadIsEnding();
    }
  }

  ForkSafeMutex failing;
  /// No task with this index or a higher one may start.
  std::atomic<std::size_t> limit;
  std::size_t threads;
  SmallBuffer<Stretch, 4> stretches;
};

} // namespace

void runOnThreads(std::size_t count, std::size_t threads,
                  const std::function<void(const TaskLoop &)> &onEachThread,
                  const std::function<void()> &whileWaiting) {
  threads = std::max<std::size_t>(std::min(threads, count), 1);
  Tasks tasks(count, threads);
  const std::function<void(std::size_t)> work = [&](std::size_t thread) {
    onEachThread([&tasks, thread](const Task &task) { tasks.runAs(thread, task); });
  };
  {
    Helpers helpers(threads - 1, work);
    work(0);
    while (whileWaiting && !helpers.waitBriefly())
      whileWaiting();
    if (helpers.areLost())
      throwError(Diag::ForkedInCall);
  }
  if (tasks.failure)
    std::rethrow_exception(tasks.failure);
}

void runInParallel(std::size_t count, std::size_t threads, const Task &task,
                   const std::function<void()> &whileWaiting) {
  runOnThreads(count, threads, [&](const TaskLoop &loop) { loop(task); }, whileWaiting);
}

} // namespace rpn
