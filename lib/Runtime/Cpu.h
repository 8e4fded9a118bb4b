// The CPU for which code that runs in this process is made.
#pragma once

#include <cstdlib>

namespace rpn {

/// "native", unless RPN_JIT_CPU lets a test run the code for a narrower instruction set. Call it as
/// the library loads, when no other thread can be changing the environment.
inline const char *chosenCpu() noexcept {
  const char *name = std::getenv("RPN_JIT_CPU"); // NOLINT(concurrency-mt-unsafe)
  return name ? name : "native";
}

} // namespace rpn
