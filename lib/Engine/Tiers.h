// Which of the three tiers runs a program.
//
// Under Engine::Auto, scalar calls are interpreted a few dozen times, and then have quick code.
// Rows, and programs with loops or recursion, start in the quick tier. Once quick code has run for
// long, LLVM compiles it in the background; Runtime/Takeover.h tells how a run that is under way
// then changes over. A tier that the system cannot give is quietly left out.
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

/// Tells whether `compile` has made its code. Only under Engine::Auto does it not throw for want of
/// executable memory or of LLVM.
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

/// The scalar calls until it is time to look for the next tier. Quick code counts them too, so the
/// address of this is that of the count.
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
