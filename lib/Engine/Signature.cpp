#include "Engine/Signature.h"

#include "IR/Parts.h"

namespace rpn {

std::vector<Variable> variablesOf(const Module &module, std::span<const Port> ports) {
  std::vector<Variable> variables;
  variables.reserve(ports.size());
  for (const Port &port : ports)
    if (port.part != Port::Part::Imaginary)
      variables.push_back({std::string(module.names[port.name]), publicType(wholeTypeOf(port))});
  return variables;
}

static std::vector<ValueType> numbersAmong(std::span<const Port> ports) {
  std::vector<ValueType> types;
  for (const Port &port : wholePorts(ports))
    if (!isArray(port.type))
      types.push_back(publicType(port.type));
  return types;
}

/// The parameters in C, under ArrayPassing::Pointers: each array, whether a parameter or a result,
/// is passed as a pointer and a length.
static std::vector<ValueType> paramsInC(const Function &function) {
  std::vector<ValueType> types;
  for (const auto *ports : {&function.params, &function.results}) {
    for (const Port &port : wholePorts(*ports)) {
      if (isArray(port.type))
        types.insert(types.end(), {publicType(port.type), ValueType::Int});
      else if (ports == &function.params)
        types.push_back(publicType(port.type));
    }
  }
  return types;
}

std::vector<FunctionInfo> functionsOf(const Module &module) {
  std::vector<FunctionInfo> list;
  for (const Function &each : module.functions)
    if (each.name != NameId::None && !each.isGenerated)
      list.push_back({std::string(module.names[each.name]), variablesOf(module, each.params),
                      variablesOf(module, each.results), each.isExtern()});
  return list;
}

CSignature::CSignature(std::vector<ValueType> paramTypes, std::vector<ValueType> resultTypes)
    : params(std::move(paramTypes)), results(std::move(resultTypes)) {
  if (results.size() > 1)
    for (const ValueType result : std::exchange(results, {}))
      params.push_back(publicType(arrayOf(typeOf(result))));
}

CSignature::CSignature(const Function &function)
    : CSignature(paramsInC(function), numbersAmong(function.results)) {}

std::string CSignature::describe() const {
  std::string list;
  for (const ValueType type : params)
    list += (list.empty() ? "" : ", ") + std::string(nameOf(typeOf(type)));
  return '(' + list + ") -> " +
         std::string(nameOf(results.empty() ? Type::Void : typeOf(results[0])));
}

} // namespace rpn
