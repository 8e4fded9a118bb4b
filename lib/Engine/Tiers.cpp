#include "Engine/Tiers.h"

namespace rpn {

/// Whether a second attempt at a call is sure to do just what the first one did.
static bool canRepeat(const PreparedProgram &program, CallKind kind) {
  if (kind == CallKind::RowsInPlace)
    return false;
  if (!program.mainEffects().callsExterns)
    return true;
  // An impure extern may change the columns, and LLVM's kernel hoists the calls of a pure one.
  if (kind == CallKind::Rows)
    return false;
  auto mayChangeArrays = [](const HostFunction *function) {
    return function && function->purity == Purity::Impure;
  };
  auto isArrayParam = [](const Variable &param) { return isArray(typeOf(param.type)); };
  return std::ranges::none_of(program.params, isArrayParam) ||
         std::ranges::none_of(program.host.externs, mayChangeArrays);
}

bool startsWithLLVM(const PreparedProgram &program, CallKind kind) {
  const Options &options = program.options();
  if (options.engine != Engine::Auto)
    return options.engine == Engine::JIT;
  // Under Math::Fast, results would change with the tier. Only LLVM's code has source lines and
  // symbol names. A long execution that cannot be repeated would never leave the quick tier.
  return !lacksLLVM() && (options.math == Math::Fast || options.debugInfo || options.perfMap ||
                          (program.costs.isUnbounded && !canRepeat(program, kind)));
}

} // namespace rpn
