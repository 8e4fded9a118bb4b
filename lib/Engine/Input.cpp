#include "Engine/Input.h"

#include "Basic/FloatEnvironment.h"
#include "Basic/PhaseTimer.h"
#include "Engine/Warnings.h"
#include "IR/Printer.h"
#include "IR/Restrictions.h"
#include "Parse/Parse.h"
#include "Passes/PassRunner.h"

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

Input::Input(std::string_view text, Options given, detail::Variant form)
    : variant(std::move(form)), options(checked(std::move(given), text.size())),
      source(options.fileName,
             variant.graph.empty() ? text : std::string_view(listWords(variant.graph))) {}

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

static Module read(const Input &input, std::string_view function,
                   std::vector<Diagnostic> *warnings) {
  const DefaultFloatEnvironment environment;
  PhaseTimer timer(input.options);
  Module module = input.variant.graph.empty()
                      ? parse(input.source, input.options, input.surroundings, warnings)
                      : readGraph(input.variant.graph, input.source, input.options);
  timer.finish("parse");
  if (warnings)
    reportWarnings(input.options, *warnings);
  if (input.options.onPass)
    input.options.onPass("parse", printModule(module));
  if (!function.empty())
    module.main() = makeCaller(module, function);
  checkRestrictions(module, input.source);
  PassContext context{.source = input.source,
                      .options = input.options,
                      .spreadName = input.variant.spreadName,
                      .spreadLength = input.variant.spreadLength,
                      .gapBits = input.gapBits ? &*input.gapBits : nullptr};
  if (!context.spreadName.empty())
    runPass(PassId::SpreadParam, module, context);
  if (context.gapBits)
    runPasses(pipeline::leaveOutGaps, module, context);
  for (const std::vector<std::string> &by : input.options.gradients) {
    context.gradientBy = by;
    runPasses(pipeline::differentiate, module, context);
  }
  return module;
}

Module readModule(const Input &input, std::string_view function) {
  return read(input, function, nullptr);
}

Module readModuleAndWarn(Input &input) {
  return read(input, {}, input.options.warnings == Warnings::Off ? nullptr : &input.warnings);
}

} // namespace rpn
