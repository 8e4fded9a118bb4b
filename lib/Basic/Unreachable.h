// Marks code that cannot be reached: after an exhaustive switch, or in a case that an earlier pass
// has ruled out.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace rpn {

/// Aborts the process, even in a release build, since going on could give a wrong result.
[[noreturn, gnu::cold]] inline void unreachable(const char *reason) {
  (void)std::fprintf(stderr, "internal error in RPN: %s\n", reason);
  std::abort();
}

} // namespace rpn
