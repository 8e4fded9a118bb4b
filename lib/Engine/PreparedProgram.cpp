#include "Engine/PreparedProgram.h"

#include "Engine/Signature.h"
#include "IR/Parts.h"
#include "Interp/Interpreter.h"
#include "Transform/Transforms.h"

namespace rpn {

/// Finds the host's function for each extern that the top level reaches.
static void bindExterns(Module &module, Host &host) {
  if (std::ranges::none_of(module.functions, &Function::isExtern))
    return;
  const std::vector<HostFunction> &registered = host.options.functions;
  const auto isReachable = findReachable(module, {FunctionId::Main});
  host.externs.resize(module.functions.size());
  for (const FunctionId id : module.functions.ids()) {
    Function &function = module.functions[id];
    if (!function.isExtern() || function.kind == Function::Kind::Native || !isReachable[id])
      continue;
    const std::string_view name = module.names[function.name];
    const auto found = std::ranges::find(registered, name, &HostFunction::name);
    if (found == registered.end() || !found->callback)
      throwError(host.source, function.range, Diag::UnboundExtern, {quote(name)});
    const CSignature declared(function);
    if (const CSignature given(found->params, {found->result}); given != declared)
      throwError(host.source, function.range, Diag::ExternSignature,
                 {quote(name), declared.describe(), given.describe()});
    host.externs[id] = &*found;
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
  dropUnreachable(module, {});
  bindExterns(module, host);
  prepareModule(module, options(), polls(module), ArrayPassing::Handles);
  if (input->variant.hasStatus) {
    checkStatus(module);
    results.pop_back();
  }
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
  dropUnreachable(read, {});
  prepareModule(read, options(), polls(read), ArrayPassing::Pointers);
  return read;
}

void PreparedProgram::checkCounts(std::size_t argumentCount, std::size_t resultCount) const {
  if (argumentCount != params.size())
    throwError(Diag::CallArgumentCount, {countOf(params.size(), "argument"), argumentCount});
  if (resultCount != results.size())
    throwError(Diag::CallResultCount, {countOf(results.size(), "result"), resultCount});
}

} // namespace rpn
