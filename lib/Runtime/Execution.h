// One run of a program inside this process, by the interpreter or by JIT code.
#pragma once

#include "IR/Evaluate.h"
#include "Runtime/Runtime.h"
#include "Runtime/Site.h"
#include "Runtime/Takeover.h"
#include "rpn/Options.h"

#include <exception>
#include <forward_list>

namespace rpn {

/// What all runs of one program share.
struct Host {
  const Source &source;
  const Options &options;
  const Module &module;
  /// For each extern, what the host has registered.
  IndexVector<FunctionId, const HostFunction *> externs{};
  /// Owns the functions that Options::findFunction has given.
  std::forward_list<HostFunction> foundFunctions{};
  /// Effects::stackBytes() of the top level.
  std::uint64_t stackBytes = 0;
  /// For a trace: the nodes that are not in the IR's text.
  IndexVector<FunctionId, std::vector<NodeId>> addedNodes{};
};

/// The error of the latest failed call through a raw pointer on this thread.
std::exception_ptr &lastPointerError();

/// Of a ConstantArray node. Nothing writes through it.
inline rpn_span *spanOf(const Module &module, const Node &node) {
  return reinterpret_cast<rpn_span *>(
      const_cast<ConstantArray *>(module.constantArrays[node.index()].get()));
}

/// As rpn_new_array, rpn_keep and rpn_release, where an array is the address of its span.
rpn_span *newSpan(rpn_context *context, std::int64_t length, std::uint64_t size, const void *fill);
rpn_span *keepSpan(rpn_context *context, const rpn_span *array);
void releaseSpan(rpn_context *context, const rpn_span *array);

class Execution : public rpn_context {
public:
  /// While this exists, the run is an attempt of the Takeover, and keeps or follows its journal.
  class Attempt {
  public:
    Attempt(Execution &execution, Takeover &takeover) : execution(execution) {
      execution.takeover = &takeover;
      execution.work_left = Takeover::portion;
    }
    Attempt(const Attempt &) = delete;
    Attempt &operator=(const Attempt &) = delete;
    ~Attempt() {
      execution.takeover = nullptr;
      execution.work_left = INT64_MAX;
    }

  private:
    Execution &execution;
  };

  explicit Execution(const Host &host)
      : rpn_context{.fuel = 0,
                    .stack_bytes = host.stackBytes,
                    .stack_floor = 0,
                    .array_room = host.options.limits.arrayBytes,
                    .newest_array = nullptr,
                    .site = nullptr,
                    .operands = {},
                    .escape = nullptr,
                    .row = 0,
                    .work_left = INT64_MAX},
        host(host) {}
  Execution(const Execution &) = delete;
  Execution &operator=(const Execution &) = delete;
  ~Execution() {
    if (newest_array)
      rpn_release(this, nullptr);
  }

  /// Runs JIT code, and throws what stopped it.
  void enter(rpn_entry *entry, const Cell *arguments, Cell *results);
  /// Runs `action` on behalf of JIT code, through which no exception may pass: one that `action`
  /// throws is kept, the code is abandoned, and enter() throws it again.
  template <class Action>
  void serve(Action action) {
    try {
      action();
      return;
    } catch (...) {
      pending = std::current_exception();
      // The thread is being cancelled. That cannot be stored, and leaving the handler normally
      // would abort. So jump out while it is still being handled, and throwFailure() can throw it
      // on.
      isThreadEnding = !pending;
      if (isThreadEnding)
        rpn_fail(this, nullptr, 0, 0);
    }
    rpn_fail(this, nullptr, 0, 0);
  }

  [[noreturn]] void raise(Site where, std::int64_t a = 0, std::int64_t b = 0) const;
  [[noreturn]] void raiseInRow(Site where, std::size_t failedRow);
  /// Throws what made JIT code call rpn_fail, for a kernel with the number of the row.
  [[noreturn]] void throwFailure(std::optional<std::size_t> failedRow = std::nullopt);
  /// The fuel has run out at `where`. It comes in portions, between which the host is polled.
  void refuel(Site where);
  /// Starts the count of steps afresh.
  void startSteps() {
    fuel = 0;
    stepsGranted = 0;
  }
  /// The work since the last report, during an Attempt.
  [[nodiscard]] std::uint64_t unreportedWork() const { return Takeover::portion - work_left; }
  /// Metered code calls this when `work_left` has run out, or with `isUrgent` when the stack has.
  /// Throws Superseded.
  void reportWork(bool isUrgent);
  /// Adds one item and the character `end` to the line; a newline sends it.
  void print(std::string_view item, char end);
  void callExtern(FunctionId id, const Cell *arguments, Cell *results) const;

  const Host &host;
  /// Stands in for Options::poll.
  const std::function<void()> *poll = &host.options.poll;

private:
  void callHost(FunctionId id, const Cell *arguments, Cell *results) const;

  Takeover *takeover = nullptr;
  std::uint64_t stepsGranted = 0;
  std::string line;
  std::exception_ptr pending;
  bool isThreadEnding = false;
};

} // namespace rpn
