// The background thread exists only while there are orders, and takes them in turn. A child of fork
// has neither the thread nor its queue. Nothing joins the thread: at exit it simply stops with the
// process, which is safe because it uses no static object that is ever destroyed.
#include "Engine/Background.h"

#include "Basic/FloatEnvironment.h"
#include "Driver/LLVMLibrary.h"
#include "Platform/Thread.h"
#include "Runtime/CodePages.h"
#include "rpn/Program.h"

#include <deque>
#include <mutex>

namespace rpn {

static std::atomic<bool> isThreadAllowed = true;

void allowBackgroundThread(bool isAllowed) noexcept { isThreadAllowed = isAllowed; }

static bool canUseLLVM() { return !lacksLLVM() && !CodePages::areForbidden(); }

struct BackgroundCode::Order {
  enum class State : std::uint8_t { Waiting, Done, Failed };
  /// The inputs of the compilation, which are freed once it has ended.
  struct Work {
    Module module;
    EffectTable effects;
    Options options;
    const Host *host;
    Make make;
  };

  void fulfil() {
    const DefaultFloatEnvironment environment;
    State outcome = State::Failed;
    try {
      work->options.onPhase = [&](std::string_view phase, double seconds) {
        phases.emplace_back(phase, seconds);
      };
      const Source source(work->options.fileName, "");
      if (!isAbandoned) {
        result = work->make(
            {work->module, work->effects, source, work->options, work->host, &isAbandoned});
        outcome = State::Done;
      }
    } catch (const std::exception &) { // NOLINT(bugprone-empty-catch)
      // The program stays in the quick tier, which gives the same results.
    }
    work.reset();
    state.store(outcome, std::memory_order_release);
  }

  std::unique_ptr<Work> work;
  const std::uint32_t generation = processGeneration();
  std::atomic<bool> isAbandoned = false;
  std::atomic<State> state = State::Waiting;
  /// These two are set before the state is Done.
  std::shared_ptr<const void> result;
  std::vector<std::pair<std::string, double>> phases;
  std::atomic<bool> isReported = false;
  /// An earlier order that was lost in a fork or was too slow. It is kept alive because a reader
  /// may still be looking at it.
  std::shared_ptr<Order> replaced;
};

namespace {

using Order = BackgroundCode::Order;

struct Queue {
  const std::uint32_t generation = processGeneration();
  std::deque<std::weak_ptr<Order>> orders;
  bool hasThread = false;
};

ForkSafeMutex queueing;
/// A child of fork makes a new queue and never touches the old one, which the fork may have caught
/// in the midst of a change.
Queue *queue = nullptr;

/// Gives null if no order is left, in which case the thread must end.
std::shared_ptr<Order> takeNextOrder() {
  const std::scoped_lock lock(queueing);
  std::shared_ptr<Order> next;
  for (; !next && !queue->orders.empty(); queue->orders.pop_front())
    next = queue->orders.front().lock();
  queue->hasThread = next != nullptr;
  return next;
}

void serve() {
  while (const std::shared_ptr<Order> order = takeNextOrder())
    order->fulfil();
}

void enqueue(const std::shared_ptr<Order> &order) {
  const std::scoped_lock lock(queueing);
  if (!queue || queue->generation != processGeneration())
    queue = new Queue;
  queue->hasThread = queue->hasThread || startThread("rpn-llvm", serve);
  if (queue->hasThread)
    queue->orders.push_back(order);
  else
    order->state = Order::State::Failed;
}

/// Copies only the options that affect the code. The background thread must never call the host.
Options withoutCallbacks(const Options &options) {
  return {.optLevel = options.optLevel,
          .math = options.math,
          .limits = options.limits,
          .fileName = options.fileName,
          .poll = options.poll ? [] {} : std::function<void()>()};
}

} // namespace

BackgroundCode::~BackgroundCode() {
  if (owned)
    owned->isAbandoned = true;
}

void BackgroundCode::order() noexcept {
  // Without the background thread, only a program with loops is worth blocking the caller for. A
  // formula is nearly as fast in quick code, but a loop may lose far more time than LLVM takes.
  if (isThreadAllowed)
    place(Thread::Background);
  else if (program.costs.isUnbounded && !latest.load())
    place(Thread::Calling);
}

bool BackgroundCode::warm(std::uint64_t amount, std::uint64_t enough) {
  double now = heat.load(std::memory_order_relaxed);
  if (now < 1) {
    now += static_cast<double>(amount) / static_cast<double>(enough);
    heat.store(now, std::memory_order_relaxed);
  }
  return now >= 1;
}

void BackgroundCode::countRows(std::size_t rows) {
  if (warm(rows, program.costs.quickRows))
    order();
}

Successor::State BackgroundCode::countWork(std::uint64_t work, bool isUrgent) {
  if (isUrgent)
    place(Thread::Calling);
  else if (warm(work, program.costs.quickWork))
    order();
  else if (!latest.load(std::memory_order_relaxed))
    return State::Pending;
  return peek() ? State::Ready : hasFailed() ? State::Never : State::Pending;
}

void BackgroundCode::place(Thread thread) noexcept {
  auto stands = [&] {
    const Order *placed = latest.load(std::memory_order_acquire);
    return placed && (placed->state != Order::State::Waiting ||
                      (thread == Thread::Background && placed->generation == processGeneration()));
  };
  if (stands() || !canUseLLVM())
    return;
  std::unique_lock lock(ordering, std::defer_lock);
  thread == Thread::Calling ? lock.lock() : (void)lock.try_lock();
  if (!lock || stands())
    return;
  try {
    const auto order = std::make_shared<Order>();
    order->work = std::make_unique<Order::Work>(Order::Work{program.module, program.effects,
                                                            withoutCallbacks(program.options()),
                                                            &program.host, prepare()});
    order->replaced = owned;
    thread == Thread::Background ? enqueue(order) : order->fulfil();
    owned = order;
    latest.store(order.get(), std::memory_order_release);
    if (order->replaced)
      order->replaced->isAbandoned = true;
  } catch (const std::bad_alloc &) { // NOLINT(bugprone-empty-catch)
    // A later call may try again.
  }
}

const void *BackgroundCode::peek() const {
  const Order *placed = latest.load(std::memory_order_acquire);
  return placed && placed->state == Order::State::Done ? placed->result.get() : nullptr;
}

const void *BackgroundCode::collect() {
  const Options &options = program.options();
  const void *result = peek();
  if (result && options.onPhase && !latest.load()->isReported.exchange(true))
    for (const auto &[phase, seconds] : latest.load()->phases)
      options.onPhase(phase, seconds);
  return result;
}

bool BackgroundCode::hasFailed() const {
  const Order *placed = latest.load(std::memory_order_acquire);
  return placed ? placed->state == Order::State::Failed
                : !canUseLLVM() || (!isThreadAllowed && !program.costs.isUnbounded);
}

} // namespace rpn
