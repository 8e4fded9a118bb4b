#include "Engine/Tiers.h"

namespace rpn {

bool compilesAtOnce(const PreparedProgram &program) {
  const Options &options = program.options();
  if (options.engine != Engine::Auto)
    return options.engine == Engine::JIT;
  return options.math == Math::Fast || options.debugInfo ||
         program.costs.callsWorthInterpreting == 0;
}

CallCountdown::CallCountdown(const PreparedProgram &program)
    : left(program.options().engine == Engine::Interpreter || compilesAtOnce(program)
               ? 0
               : program.costs.callsWorthInterpreting) {}

bool RowBudget::spend(const PreparedProgram &program, std::size_t rows) {
  const Options &options = program.options();
  if (options.engine != Engine::Auto || rows == 0)
    return options.engine == Engine::Interpreter || rows == 0;
  // A kernel's library functions round otherwise, and a row must not depend on the size of a call.
  if (options.math == Math::Fast ||
      (options.math == Math::Standard && program.mainEffects().callsLibrary))
    return false;
  return spent.fetch_add(rows, std::memory_order_relaxed) + rows <=
         program.costs.callsWorthInterpreting;
}

} // namespace rpn
