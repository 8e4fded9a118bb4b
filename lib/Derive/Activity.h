// Which floats can depend on the chosen parameters. Only those need derivatives.
#pragma once

#include "IR/Module.h"

namespace rpn {

inline bool holdsFloats(Type type) { return isArray(type) && isFloat(elementOf(type)); }

struct Activity {
  /// A function's parameter is active if it is in any call. Float arrays, which may share their
  /// elements, are all active or none is, but for those that the top level is given and only reads.
  Activity(const Module &module, std::span<const std::size_t> mainParams);

  /// The positions of a function's active parameters; for the top level, in the chosen order.
  IndexVector<FunctionId, std::vector<std::size_t>> params;
  /// A call is active if any argument is, even if its first result is an int.
  IndexVector<FunctionId, IndexVector<NodeId, bool>> nodes;
  bool hasArrays = false;
};

} // namespace rpn
