// Moving work out of a kernel into preludes, which run over fewer rows.
#pragma once

#include "IR/KernelLayout.h"

namespace rpn {

/// A module divided into preludes and the rest. Each of these has the parameters of the original,
/// followed by one for each temporary.
struct Hoisted {
  /// Straight-line code that cannot fail.
  struct Prelude {
    Variation variation;
    Module module;
    /// For each result of the prelude, the position of the parameter that stands for it.
    std::vector<std::size_t> temporaries;
  };

  /// The preludes, in the order in which they must run.
  std::vector<Prelude> preludes;
  /// The main kernel's module, which gives the results and errors of the original.
  Module rest;
};

/// `ports` is the layout of the kernel, which tells how each parameter varies. Gives nothing if no
/// work is worth moving, or if the kernel has too many ports to be specialised.
std::optional<Hoisted> hoist(const Module &module, std::span<const PortLayout> ports);

} // namespace rpn
