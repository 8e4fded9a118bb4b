#include "API/Pipeline.h"

#include "Basic/PhaseTimer.h"
#include "Parse/Parse.h"
#include "Transform/Transforms.h"

namespace rpn {

static Options checked(Options options, std::size_t textSize) {
  constexpr Limits highest;
  for (const auto limit :
       {&Limits::sourceBytes, &Limits::nodes, &Limits::arrayBytes, &Limits::callDepth})
    options.limits.*limit = std::min(options.limits.*limit, highest.*limit);
  options.limits.steps = std::min<std::uint64_t>(options.limits.steps, INT64_MAX);
  if (options.optLevel < 0 || options.optLevel > 3)
    throwError(Diag::BadOption, {"the optimisation level must be 0 to 3"});
  if (textSize > options.limits.sourceBytes)
    throwError(Diag::SourceTooLarge, {options.limits.sourceBytes});
  return options;
}

Input::Input(std::string_view text, Options given)
    : options(checked(std::move(given), text.size())), source(options.fileName, text) {}

Module readModule(const Input &input) {
  PhaseTimer timer(input.options);
  Module module = parse(input.source, input.options);
  timer.finish("parse");
  return module;
}

void prepareModule(Module &module, const Options &options, bool polls) {
  PhaseTimer timer(options);
  lower(module, options.limits.steps != 0 || polls);
  if (options.optLevel > 0)
    simplify(module);
  timer.finish("transform");
}

} // namespace rpn
