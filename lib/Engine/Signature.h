// Parameters and results in the public API's terms.
#pragma once

#include "IR/Module.h"
#include "rpn/Program.h"

namespace rpn {

std::vector<Variable> variablesOf(const Module &module, std::span<const Port> ports);
std::vector<FunctionInfo> functionsOf(const Module &module);

/// The types of a function as C calls it: several results become pointers after the parameters.
struct CSignature {
  CSignature(std::vector<ValueType> paramTypes, std::vector<ValueType> resultTypes);
  explicit CSignature(const Function &function);

  /// Gives text such as "(float, int) -> float".
  [[nodiscard]] std::string describe() const;
  bool operator==(const CSignature &) const = default;

  std::vector<ValueType> params;
  std::vector<ValueType> results;
};

} // namespace rpn
