// One execution of a program inside this process, by the interpreter or by JIT code.
#pragma once

#include "IR/Evaluate.h"
#include "Runtime/Runtime.h"
#include "Runtime/Site.h"
#include "Runtime/Takeover.h"
#include "rpn/Options.h"

#include <exception>
#include <forward_list>

namespace rpn {

/// What all executions of one program share.
struct Host {
  const Source &source;
  const Options &options;
  const Module &module;
  /// The function that the host has supplied for each extern.
  IndexVector<FunctionId, const HostFunction *> externs{};
  /// Owns the functions that Options::findFunction has given.
  std::forward_list<HostFunction> foundFunctions{};
  /// Effects::stackBytes() of the top level.
  std::uint64_t stackBytes = 0;
  /// The nodes that the IR's text does not show, and that a trace skips. See prepareTrace().
  IndexVector<FunctionId, std::vector<NodeId>> addedNodes{};
};

/// The error of the latest failed call through a raw pointer on this thread.
std::exception_ptr &lastPointerError();

/// The span of a ConstantArray node's array. Nothing may write through it.
inline rpn_span *spanOf(const Module &module, const Node &node) {
  return reinterpret_cast<rpn_span *>(
      const_cast<ConstantArray *>(module.constantArrays[node.index()].get()));
}

/// Like rpn_new_array, rpn_keep and rpn_release, but these identify an array by the address of its
/// span rather than of its elements.
rpn_span *newSpan(rpn_context *context, std::int64_t length, std::uint64_t size, const void *fill);
rpn_span *keepSpan(rpn_context *context, const rpn_span *array);
void releaseSpan(rpn_context *context, const rpn_span *array);

class Execution : public rpn_context {
public:
  /// While this exists, the execution is an attempt of the Takeover: it writes the journal or
  /// replays it.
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

  /// Runs JIT code. If the code fails, throws its error.
  void enter(rpn_entry *entry, const Cell *arguments, Cell *results);
  /// Runs `action` on behalf of JIT code, through which no exception may unwind. If `action`
  /// throws, the exception is stored, the code is abandoned, and enter() rethrows the exception.
  template <class Action>
  void serve(Action action) {
    try {
      action();
      return;
    } catch (...) {
      pending = std::current_exception();
      // A null `pending` means that the thread is being cancelled. That exception cannot be stored,
      // and leaving the handler normally would abort. So jump out while it is still being handled,
      // and let throwFailure() rethrow it.
      isThreadEnding = !pending;
      if (isThreadEnding)
        rpn_fail(this, nullptr, 0, 0);
    }
    rpn_fail(this, nullptr, 0, 0);
  }

  [[noreturn]] void raise(Site where, std::int64_t a = 0, std::int64_t b = 0) const;
  [[noreturn]] void raiseInRow(Site where, std::size_t failedRow);
  /// Throws the error that made JIT code call rpn_fail. A kernel's caller passes `failedRow`, which
  /// is added to the error.
  [[noreturn]] void throwFailure(std::optional<std::size_t> failedRow = std::nullopt);
  /// Called when `fuel` runs out at `where`. Throws at the step limit, and otherwise grants another
  /// portion of steps. The host is polled between portions.
  void refuel(Site where);
  /// Starts the count of steps afresh.
  void startSteps() {
    fuel = 0;
    stepsGranted = 0;
  }
  /// The work done since the last report. Valid only during an Attempt.
  [[nodiscard]] std::uint64_t unreportedWork() const { return Takeover::portion - work_left; }
  /// Metered code calls this when `work_left` has run out, or with `isUrgent` when the stack has.
  /// Throws Superseded if LLVM's code is ready.
  void reportWork(bool isUrgent);
  /// Appends an item and the character `end` to the line, which is printed if `end` is a newline.
  void print(std::string_view item, char end);
  void callExtern(FunctionId id, const Cell *arguments, Cell *results) const;

  const Host &host;
  /// The function that refuel() polls. A call over arrays substitutes its own for Options::poll.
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
