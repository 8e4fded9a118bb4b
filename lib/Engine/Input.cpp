#include "Engine/Input.h"

#include "Basic/FloatEnvironment.h"
#include "Basic/PhaseTimer.h"
#include "Derive/Differentiate.h"
#include "Engine/Warnings.h"
#include "IR/Printer.h"
#include "IR/Restrictions.h"
#include "Parse/Parse.h"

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
  if (options.trace) {
    options.engine = Engine::Interpreter;
    options.optLevel = 0;
  }
  return options;
}

Input::Input(std::string_view text, Options given)
    : options(checked(std::move(given), text.size())), source(options.fileName, text) {}

static Function makeCaller(const Module &module, std::string_view name) {
  const auto callee = std::find_if(module.functions.begin() + 1, module.functions.end(),
                                   [&](const Function &f) { return module.names[f.name] == name; });
  if (callee == module.functions.end())
    throwError(Diag::UnknownFunction, {quote(name)});
  Function caller;
  caller.params = callee->params;
  caller.results = callee->results;
  const SourceRange at = caller.range = callee->range;
  std::vector<NodeId> values;
  values.reserve(caller.params.size());
  for (const Port &param : caller.params)
    values.push_back(caller.append(Node{Op::Param, param.type}.with(values.size()), at));
  const NodeId call = caller.append(
      Node{Op::Call, callee->resultType()}.with(callee - module.functions.begin()), values, at);
  values.assign(std::min<std::size_t>(caller.results.size(), 1), call);
  for (std::size_t i = 1; i < caller.results.size(); ++i)
    values.push_back(caller.append(Node{Op::Result, caller.results[i].type, {call}}.with(i), at));
  caller.append({Op::Return}, values, at);
  return caller;
}

static void showAfter(std::string_view pass, const Module &module, const Options &options) {
  if (options.onPass)
    options.onPass(pass, printModule(module));
}

void splitModule(Module &module, const Options &options) {
  if (expandFormulas(module, options.limits.nodes))
    showAfter("expand-formulas", module, options);
  if (splitComplex(module, options.limits.nodes))
    showAfter("split-complex", module, options);
}

static Module read(const Input &input, std::string_view function,
                   std::vector<Diagnostic> *warnings) {
  const DefaultFloatEnvironment environment;
  PhaseTimer timer(input.options);
  Module module = parse(input.source, input.options, input.surroundings, warnings);
  timer.finish("parse");
  if (warnings)
    reportWarnings(input.options, *warnings);
  showAfter("parse", module, input.options);
  if (!function.empty())
    module.main() = makeCaller(module, function);
  checkRestrictions(module, input.source);
  if (!input.variant.spreadName.empty())
    spreadParam(module, input.variant.spreadName, input.variant.spreadLength);
  if (input.gapBits) {
    splitModule(module, input.options);
    leaveOutGaps(module, *input.gapBits);
    showAfter("leave-out-gaps", module, input.options);
  }
  for (const std::vector<std::string> &by : input.options.gradients) {
    splitModule(module, input.options);
    differentiate(module, input.source, by, input.options.limits.nodes);
    timer.finish("differentiate");
    showAfter("differentiate", module, input.options);
  }
  return module;
}

Module readModule(const Input &input, std::string_view function) {
  return read(input, function, nullptr);
}

Module readModuleAndWarn(Input &input) {
  return read(input, {}, input.options.warnings == Warnings::Off ? nullptr : &input.warnings);
}

void settlePorts(Module &module, const Options &options, ArrayPassing passing) {
  splitModule(module, options);
  if (collapseRows(module))
    showAfter("collapse-rows", module, options);
  if (lowerArrayLiterals(module))
    showAfter("lower-literals", module, options);
  if (lowerArrayPorts(module, passing))
    showAfter("lower-ports", module, options);
}

static void addChecks(Module &module, const Options &options, bool polls) {
  lower(module, options.limits, options.limits.steps != 0 || polls);
  showAfter("lower", module, options);
}

void lowerModule(Module &module, const Options &options, bool polls, ArrayPassing passing) {
  settlePorts(module, options, passing);
  addChecks(module, options, polls);
}

void prepareModule(Module &module, const Options &options, bool polls, ArrayPassing passing) {
  const DefaultFloatEnvironment environment;
  PhaseTimer timer(options);
  settlePorts(module, options, passing);
  if (options.optLevel > 0 && !options.debugInfo &&
      versionLoops(module, polls && options.limits.steps == 0))
    showAfter("version-loops", module, options);
  addChecks(module, options, polls);
  if (options.optLevel > 0) {
    simplify(module);
    showAfter("simplify", module, options);
  }
  timer.finish("transform");
}

} // namespace rpn
