// The actions that carry a calculator's state into one input and out of it.
#include "Sema/Sema.h"

namespace rpn {

std::vector<Operand> Sema::resumeSession() {
  paramsAreDeclared = true;
  for (const SessionState::Variable &variable : surroundings.earlier->variables) {
    // Drop the variable if the current input defines a function of the same name.
    if (const FunctionId id = findFunction(variable.name);
        id != FunctionId::None && module.functions[id].range.begin >= source.start)
      continue;
    const Mention name{variable.name, variable.range};
    const Operand value = constant(variable.value, variable.range);
    variable.isMutable ? declareVariable(name, value) : bind(name, value);
  }
  std::vector<Operand> stack;
  const SourceRange here{source.start, source.start};
  for (const Value &value : surroundings.earlier->stack) {
    const Type type = typeOf(value.type());
    module.main().params.push_back({intern("stack" + std::to_string(stack.size())), type, here});
    stack.push_back(result(build(here).param(stack.size(), type), here));
  }
  return stack;
}

void Sema::suspendSession(std::span<const Operand> stack, SourceRange at) {
  std::vector<Port> &results = module.main().results;
  results.clear();
  outs.clear();
  for (const Operand &entry : stack) {
    results.push_back({NameId::None, entry.type, entry.range});
    outs.push_back(entry.node);
  }
  for (const Binding &binding : scopes.visible()) {
    if (!isNumber(binding.type))
      continue;
    results.push_back({binding.name, binding.type, binding.range});
    outs.push_back(useBinding(binding, {binding.name, binding.range}).node);
  }
  build(at).returnValues(outs);
}

/// Handles the redefinition of a function from earlier input. If the types agree, overwrites the
/// old function, so that its callers call the new one, and returns true. Otherwise the old function
/// loses its name, but its callers keep it.
bool Sema::replaceEarlierFunction(Function &signature, bool isValid) {
  FunctionId &known = global(signature.name).function;
  if (known == FunctionId::None || module.functions[known].range.begin >= source.start)
    return false;
  Function &old = module.functions[known];
  if (isValid && old.resultType() == signature.resultType() &&
      std::ranges::equal(old.params, signature.params, {}, &Port::type, &Port::type)) {
    old = signature;
    return true;
  }
  old.isReplaced = true;
  known = FunctionId::None;
  return false;
}

} // namespace rpn
