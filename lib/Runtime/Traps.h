// Running where the host has enabled floating-point traps.
#pragma once

#include "Runtime/Runtime.h"

#include <cfenv>

namespace rpn {

/// While this exists, no floating-point operation of the thread traps. Vector code needs that
/// because it computes both arms of a conditional. Compensated sums need it too.
class MaskedTraps {
public:
  MaskedTraps() {
    if (hasTraps)
      (void)std::feholdexcept(&saved);
  }
  MaskedTraps(const MaskedTraps &) = delete;
  MaskedTraps &operator=(const MaskedTraps &) = delete;
  ~MaskedTraps() {
    if (hasTraps)
      (void)std::fesetenv(&saved);
  }

private:
  std::fenv_t saved{};
  const bool hasTraps = rpn_has_traps() != 0;
};

} // namespace rpn
