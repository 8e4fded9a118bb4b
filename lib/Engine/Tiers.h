// When a program leaves the interpreter for machine code.
//
// Under Engine::Auto a program is interpreted until that has cost about as much as compiling would.
// Scalar calls and rows of kernels are counted apart, since each needs code of its own.
#pragma once

#include "Engine/PreparedProgram.h"
#include "Runtime/CodePages.h"

#include <atomic>

namespace rpn {

/// Whether scalar calls are never interpreted.
bool compilesAtOnce(const PreparedProgram &program);

/// Under Engine::Auto, the interpreter quietly stands in for code that the system forbids.
template <class Action>
void unlessCodeIsForbidden(const Options &options, Action compile) {
  const bool mayInterpret = options.engine == Engine::Auto;
  try {
    if (!mayInterpret || !CodePages::areForbidden())
      compile();
  } catch (const NoExecutableMemory &) {
    if (!mayInterpret)
      throw;
  }
}

/// The scalar calls that are left to the interpreter.
class CallCountdown {
public:
  explicit CallCountdown(const PreparedProgram &program);

  /// Counts a call, and tells whether it is time to compile.
  bool tick() {
    // Threads may lose each other's counts, which only delays the switch. An atomic decrement would
    // cost as much as a small formula.
    const std::uint64_t now = left.load(std::memory_order_relaxed);
    if (now != 0)
      left.store(now - 1, std::memory_order_relaxed);
    return now == 1;
  }
  void restart(std::uint64_t calls) { left.store(calls, std::memory_order_relaxed); }
  void stop() { restart(0); }

private:
  /// 0 once stopped.
  std::atomic<std::uint64_t> left;
};

/// The rows that the interpreter may run in place of a kernel.
class RowBudget {
public:
  /// Counts the rows, and tells whether they are left to the interpreter.
  bool spend(const PreparedProgram &program, std::size_t rows);

private:
  std::atomic<std::uint64_t> spent = 0;
};

} // namespace rpn
