// Chooses the target CPU for code that runs in this process.
#pragma once

#include <cstdlib>

namespace rpn {

/// Gives the CPU's name, usually "native". RPN_JIT_CPU lets a test run the code for a narrower
/// instruction set. Call this while the library loads, when no other thread can be changing the
/// environment.
inline const char *chosenCpu() noexcept {
  const char *name = std::getenv("RPN_JIT_CPU"); // NOLINT(concurrency-mt-unsafe)
  if (name)
    return name;
#ifdef __x86_64__
  // The quick tier's routines use FMA only if the CPU has all of x86-64-v3. Where a hypervisor
  // hides another feature of that level, LLVM must not use FMA either, or the tiers would give
  // different bits.
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      !__builtin_cpu_supports("x86-64-v3"))
    return "x86-64";
#endif
  return "native";
}

} // namespace rpn
