// Moving work out of a kernel into preludes, which run over fewer rows.
#pragma once

#include "IR/KernelLayout.h"

namespace rpn {

/// Each module has the parameters of the original, and after them one for each temporary.
struct Hoisted {
  /// Straight-line code that cannot fail.
  struct Prelude {
    Variation variation;
    Module module;
    /// For each of its results, the position of the parameter that it is.
    std::vector<std::size_t> temporaries;
  };

  /// In the order in which they must run.
  std::vector<Prelude> preludes;
  /// Gives the original's results and errors.
  Module rest;
};

/// `ports` is the layout of the kernel, which tells how each parameter varies. Gives nothing if no
/// work is worth moving, or if the kernel has too many ports to be specialised.
std::optional<Hoisted> hoist(const Module &module, std::span<const PortLayout> ports);

} // namespace rpn
