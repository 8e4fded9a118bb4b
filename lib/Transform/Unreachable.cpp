#include "IR/Effects.h"
#include "Transform/Transforms.h"

namespace rpn {

bool dropUnreachable(Module &module, std::span<const FunctionId> exports) {
  if (callsOnlyExterns(module))
    return false;
  std::vector<FunctionId> roots(exports.begin(), exports.end());
  roots.push_back(FunctionId::Main);
  const auto isReachable = findReachable(module, std::move(roots));
  bool hasChanged = false;
  for (const FunctionId id : module.functions.ids()) {
    Function &function = module.functions[id];
    if (isReachable[id] || function.isExtern())
      continue;
    function.isUnreachable = true;
    function.nodes = decltype(function.nodes)();
    function.ranges = decltype(function.ranges)();
    function.operandLists = std::vector<NodeId>();
    hasChanged = true;
  }
  return hasChanged;
}

} // namespace rpn
