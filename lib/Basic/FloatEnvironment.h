// Reading and compiling a program the same, whatever the host has done to the floating-point unit.
#pragma once

#include <cfenv>

namespace rpn {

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
  /// Where it can be asked, that is many times quicker than saving the environment.
  static bool mayDiffer() {
#ifdef __x86_64__
    constexpr unsigned raisedFlags = 0x3F;
    constexpr unsigned defaultModes = 0x1F80;
    return (__builtin_ia32_stmxcsr() & ~raisedFlags) != defaultModes;
#else
    return true;
#endif
  }

  std::fenv_t saved{};
  const bool isChanged = mayDiffer();
};

} // namespace rpn
