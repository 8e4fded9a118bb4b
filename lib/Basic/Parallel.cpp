#include "Basic/Parallel.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <sched.h>
#include <system_error>
#include <thread>
#include <vector>

namespace rpn {

unsigned availableCores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return static_cast<unsigned>(CPU_COUNT(&allowed));
  return std::max(1U, std::thread::hardware_concurrency());
}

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
          failure = std::current_exception();
        }
      }
    }
  };
  {
    std::vector<std::future<void>> helpers;
    helpers.reserve(std::min(threads, count));
    try {
      while (helpers.size() + 1 < std::min(threads, count))
        helpers.push_back(std::async(std::launch::async, work));
    } catch (const std::system_error &) { // NOLINT(bugprone-empty-catch)
      // The threads that did start do all the work.
    }
    work();
    for (const std::future<void> &helper : helpers)
      while (whileWaiting &&
             helper.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
        whileWaiting();
  }
  if (failure)
    std::rethrow_exception(failure);
}

} // namespace rpn
