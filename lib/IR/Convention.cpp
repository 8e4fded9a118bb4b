#include "IR/Convention.h"

namespace rpn {

std::vector<Argument> paramArguments(const Function &function) {
  std::vector<Argument> arguments;
  for (std::size_t i = 0; i < function.params.size(); ++i) {
    arguments.push_back({Argument::Kind::Param, i});
    if (isArray(function.params[i].type))
      arguments.push_back({Argument::Kind::Length, i});
  }
  return arguments;
}

Convention::Convention(const Function &function, const Effects &effects, Style style)
    : takesContext(effects.needsContext() && !function.isExtern()),
      paramsInMemory(style.passesManyParamsInMemory && function.hasManyParams()),
      resultsInMemory(function.results.size() > 1) {
  if (takesContext)
    arguments.push_back({Argument::Kind::Context});
  if (effects.isDeep)
    arguments.push_back({Argument::Kind::Depth});
  if (style.isMasked)
    arguments.push_back({Argument::Kind::Mask});
  if (paramsInMemory)
    arguments.push_back({Argument::Kind::ParamCells});
  else
    for (const Argument &argument : paramArguments(function))
      arguments.push_back(argument);
  if (resultsInMemory)
    arguments.push_back({Argument::Kind::ResultCells});
}

} // namespace rpn
