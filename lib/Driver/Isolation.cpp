#include "Driver/Isolation.h"

#include "Basic/FloatEnvironment.h"
#include "Platform/Cancellation.h"
#include "Platform/Fork.h"
#include "Runtime/Runtime.h"

#include <exception>
#include <new>

namespace rpn {

void runIsolated(const std::function<void()> &work) {
  // Outlining keeps functions small, and so bounds the depth to which LLVM's passes recurse.
  constexpr std::size_t stackBytes = 2 << 20;
  struct Task {
    const std::function<void()> &work;
    std::exception_ptr failure;
  } task{work, nullptr};
  auto run = [](void *argument, std::uintptr_t) noexcept {
    Task &own = *static_cast<Task *>(argument);
    try {
      own.work();
    } catch (...) {
      own.failure = std::current_exception();
    }
  };
  const NoCancellation noCancellation;
  const NoFork noFork;
  const DefaultFloatEnvironment environment;
  if (rpn_call_with_room(stackBytes, run, &task) == 0)
    throw std::bad_alloc();
  if (task.failure)
    std::rethrow_exception(task.failure);
}

} // namespace rpn
