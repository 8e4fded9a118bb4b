// Makes parsing and compiling independent of the floating-point modes that the host has set.
#pragma once

#include <cfenv>
#include <cstdint>

namespace rpn {

#ifdef __x86_64__
/// The bits of MXCSR that record exceptions.
inline constexpr unsigned raisedFlags = 0x3F;
#endif

/// The thread's rounding mode, traps and treatment of subnormal numbers, as the CPU encodes them.
inline std::uint64_t floatModes() {
#ifdef __x86_64__
  return __builtin_ia32_stmxcsr() & ~raisedFlags;
#else
  std::uint64_t modes = 0;
  asm volatile("mrs %0, fpcr" : "=r"(modes));
  return modes;
#endif
}

/// `modes` come from floatModes(). The flags of raised exceptions stay as they are.
inline void setFloatModes(std::uint64_t modes) {
#ifdef __x86_64__
  __builtin_ia32_ldmxcsr(static_cast<unsigned>(modes) | (__builtin_ia32_stmxcsr() & raisedFlags));
#else
  asm volatile("msr fpcr, %0" : : "r"(modes));
#endif
}

/// While this exists, the thread rounds to nearest, keeps subnormal numbers and traps on nothing.
class DefaultFloatEnvironment {
public:
  DefaultFloatEnvironment() {
    if (isChanged) {
      (void)std::fegetenv(&saved);
      (void)std::fesetenv(FE_DFL_ENV);
    }
  }
  DefaultFloatEnvironment(const DefaultFloatEnvironment &) = delete;
  DefaultFloatEnvironment &operator=(const DefaultFloatEnvironment &) = delete;
  ~DefaultFloatEnvironment() {
    if (isChanged)
      (void)std::fesetenv(&saved);
  }

private:
  /// Whether the modes may differ from the default. On x86-64 it reads them, which is many times
  /// quicker than saving the environment.
  static bool mayDiffer() {
#ifdef __x86_64__
    constexpr unsigned defaultModes = 0x1F80;
    return floatModes() != defaultModes;
#else
    return true;
#endif
  }

  std::fenv_t saved{};
  const bool isChanged = mayDiffer();
};

} // namespace rpn
