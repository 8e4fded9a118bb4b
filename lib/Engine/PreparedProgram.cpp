#include "Engine/PreparedProgram.h"

#include "Engine/Signature.h"
#include "IR/Parts.h"
#include "Interp/Interpreter.h"
#include "Passes/PassRunner.h"

namespace rpn {

/// Gives null if the host has no function of this name.
static const HostFunction *findHostFunction(Host &host, const std::string &name,
                                            const CSignature &declared) {
  const std::vector<HostFunction> &registered = host.options.functions;
  if (const auto found = std::ranges::find(registered, name, &HostFunction::name);
      found != registered.end())
    return &*found;
  if (!host.options.findFunction)
    return nullptr;
  std::optional<HostFunction> found =
      host.options.findFunction(name, declared.params, declared.results[0]);
  return found ? &host.foundFunctions.emplace_front(std::move(*found)) : nullptr;
}

/// Finds the host's function for each extern that the top level reaches.
static void bindExterns(Module &module, Host &host) {
  auto needsBinding = [](const Function &function) {
    return function.isExtern() && function.kind != Function::Kind::Native;
  };
  if (std::ranges::none_of(module.functions, needsBinding))
    return;
  const auto isReachable = findReachable(module, {FunctionId::Main});
  host.externs.resize(module.functions.size());
  for (const FunctionId id : module.functions.ids()) {
    Function &function = module.functions[id];
    if (!needsBinding(function) || !isReachable[id])
      continue;
    const std::string name(module.names[function.name]);
    const CSignature declared(function);
    const HostFunction *found = findHostFunction(host, name, declared);
    if (!found || !found->callback)
      throwError(host.source, function.range, Diag::UnboundExtern, {quote(name)});
    if (const CSignature given(found->params, {found->result}); given != declared)
      throwError(host.source, function.range, Diag::ExternSignature,
                 {quote(name), declared.describe(), given.describe()});
    host.externs[id] = found;
    if (found->purity == Purity::Pure)
      function.kind = Function::Kind::PureExtern;
  }
}

PreparedProgram::PreparedProgram(std::shared_ptr<const Input> shared, Module read,
                                 std::string function)
    : input(std::move(shared)), functionName(std::move(function)), module(std::move(read)),
      params(variablesOf(module, module.main().params)),
      results(variablesOf(module, module.main().results)), hasArrays(hasArrayPorts(module.main())),
      spansRows(module.main().spansRows()) {
  PassContext context{input->source, options()};
  runPass(PassId::DropUnreachable, module, context);
  bindExterns(module, host);
  context.polls = polls(module);
  runPasses(pipeline::prepare, module, context);
  effects = findEffects(module);
  costs = estimateCosts(module, effects);
  host.stackBytes = mainEffects().stackBytes();
  if (options().trace)
    prepareTrace(host);
  auto isFloat = [](const Variable &variable) { return variable.type == ValueType::Float; };
  mapsFloatsToNumber =
      module.main().results.size() == 1 && std::ranges::all_of(params, isFloat) && !hasArrays;
}

bool PreparedProgram::polls(const Module &read) const {
  return options().poll && findEffects(read)[FunctionId::Main].mayRunLong();
}

Module PreparedProgram::prepareForC() const {
  Module read = reread();
  PassContext context{
      .source = input->source, .options = options(), .passing = ArrayPassing::Pointers};
  runPass(PassId::DropUnreachable, read, context);
  context.polls = polls(read);
  runPasses(pipeline::prepare, read, context);
  return read;
}

void PreparedProgram::checkCounts(std::size_t argumentCount, std::size_t resultCount) const {
  if (argumentCount != params.size())
    throwError(Diag::CallArgumentCount, {countOf(params.size(), "argument"), argumentCount});
  if (resultCount != results.size())
    throwError(Diag::CallResultCount, {countOf(results.size(), "result"), resultCount});
}

} // namespace rpn
