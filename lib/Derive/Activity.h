// Which floats can depend on the chosen parameters. Only those need derivatives.
#pragma once

#include "IR/Module.h"

namespace rpn {

inline bool holdsFloats(Type type) { return isArray(type) && isFloat(elementOf(type)); }

struct Activity {
  /// A function's parameter is active if any call passes it an active value. Float arrays may
  /// alias, so either all are active or none is. The exception is an array parameter of the top
  /// level, which is read-only, and is active only if it is among `mainParams`.
  Activity(const Module &module, std::span<const std::size_t> mainParams);

  /// The positions of each function's active parameters. The top level's are in the chosen order.
  IndexVector<FunctionId, std::vector<std::size_t>> params;
  /// Whether each node is active. A call is if any argument is, even if its first result is an int.
  IndexVector<FunctionId, IndexVector<NodeId, bool>> nodes;
  bool hasArrays = false;
};

} // namespace rpn
