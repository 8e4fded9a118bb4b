// Which of the three tiers runs a program.
//
// Under Engine::Auto, scalar calls are interpreted a few dozen times, and then have quick code.
// Rows start in the quick tier. Once either has run for long, LLVM compiles it in the background. A
// tier that the system cannot give is quietly left out.
#pragma once

#include "Driver/LLVMPart.h"
#include "Engine/PreparedProgram.h"
#include "Runtime/CodePages.h"

namespace rpn {

/// Whether a call waits for LLVM, rather than start in a lower tier.
bool startsWithLLVM(const PreparedProgram &program);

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
