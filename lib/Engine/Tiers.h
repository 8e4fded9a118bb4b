// Which of the three tiers runs a program.
//
// Under Engine::Auto, the first few dozen scalar calls are interpreted, and later ones run quick
// code. Calls over rows, and programs with loops or recursion, start in the quick tier. Once quick
// code is hot, LLVM compiles the program in the background; Runtime/Takeover.h tells how an
// execution that is under way then changes over. A tier that is unavailable is silently skipped.
#pragma once

#include "Driver/LLVMLibrary.h"
#include "Engine/PreparedProgram.h"
#include "Runtime/CodePages.h"

namespace rpn {

enum class CallKind : std::uint8_t {
  Scalar,
  Rows,
  /// Rows with an output that is also an input.
  RowsInPlace,
};

/// Whether a call waits for LLVM, rather than start in a lower tier.
bool startsWithLLVM(const PreparedProgram &program, CallKind kind);

/// Whether the program's quick code counts its work, so that LLVM's can take over a long run.
inline bool isMetered(const PreparedProgram &program) {
  return program.costs.isUnbounded && program.options().engine == Engine::Auto;
}

/// Runs `compile`, and tells whether it succeeded. A lack of executable memory or of LLVM gives
/// false under Engine::Auto, and throws under any other engine.
template <class Action>
bool tryToCompile(const Options &options, Action compile) {
  try {
    compile();
    return true;
  } catch (const NoExecutableMemory &) {
    if (options.engine != Engine::Auto)
      throw;
  } catch (const NoLLVM &) {
    if (options.engine != Engine::Auto)
      throw;
  }
  return false;
}

/// Counts down the scalar calls until it is time to look for the next tier. Quick code decrements
/// the count through this object's address, so the count must be at offset 0.
class CallCountdown {
public:
  /// Counts a call, and tells whether the time has come.
  bool tick() {
    // Threads may lose each other's counts, which only delays the switch. An atomic decrement would
    // cost as much as a small formula.
    const std::int64_t now = left.load(std::memory_order_relaxed);
    if (now != never)
      left.store(now - 1, std::memory_order_relaxed);
    return now <= 0;
  }
  void restart(std::uint64_t calls) {
    left.store(static_cast<std::int64_t>(calls), std::memory_order_relaxed);
  }
  void stop() { restart(never); }

private:
  static constexpr std::int64_t never = INT64_MAX;

  std::atomic<std::int64_t> left = never;
};

} // namespace rpn
