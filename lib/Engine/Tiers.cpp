#include "Engine/Tiers.h"

namespace rpn {

bool startsWithLLVM(const PreparedProgram &program) {
  const Options &options = program.options();
  if (options.engine != Engine::Auto)
    return options.engine == Engine::JIT;
  // Fast mathematics has no bits that another tier could match, and only LLVM's code has lines and
  // names. A running call cannot change its tier.
  return !lacksLLVM() && (options.math == Math::Fast || options.debugInfo || options.perfMap ||
                          program.costs.isUnbounded);
}

} // namespace rpn
