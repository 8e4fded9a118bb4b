#include "Basic/Parallel.h"

#include "Basic/Cancellation.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <system_error>
#include <vector>

namespace rpn {

namespace {
/// Threads that are joined however their owner's scope is left.
class Helpers {
public:
  Helpers(std::size_t count, const std::function<void()> &work) {
    threads.reserve(count);
    try {
      while (threads.size() < count)
        threads.push_back(std::async(std::launch::async, work));
    } catch (const std::system_error &) { // NOLINT(bugprone-empty-catch)
      // The threads that did start do all the work.
    }
  }
  Helpers(const Helpers &) = delete;
  Helpers &operator=(const Helpers &) = delete;
  ~Helpers() {
    const NoCancellation noCancellation;
    threads.clear();
  }

  /// Tells whether all have ended.
  [[nodiscard]] bool waitBriefly() const {
    const NoCancellation noCancellation;
    return std::ranges::all_of(threads, [](const std::future<void> &thread) {
      return thread.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
    });
  }

private:
  std::vector<std::future<void>> threads;
};
} // namespace

void runInParallel(std::size_t count, std::size_t threads,
                   const std::function<void(std::size_t)> &task,
                   const std::function<void()> &whileWaiting) {
  std::atomic<std::size_t> next = 0;
  std::mutex failing;
  std::size_t failedTask = count;
  std::exception_ptr failure;
  auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        task(index);
      } catch (...) {
        next = count;
        const std::scoped_lock lock(failing);
        if (index < failedTask) {
          failedTask = index;
          failure = failureBeingHandled();
        }
        rethrowIfThreadIsEnding();
      }
    }
  };
  {
    const Helpers helpers(std::max<std::size_t>(std::min(threads, count), 1) - 1, work);
    work();
    while (whileWaiting && !helpers.waitBriefly())
      whileWaiting();
  }
  if (failure)
    std::rethrow_exception(failure);
}

} // namespace rpn
