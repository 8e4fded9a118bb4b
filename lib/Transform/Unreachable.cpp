#include "IR/Effects.h"
#include "Transform/Transforms.h"

namespace rpn {

void dropUnreachable(Module &module, std::vector<FunctionId> roots) {
  if (callsOnlyExterns(module))
    return;
  roots.push_back(FunctionId::Main);
  const auto isReachable = findReachable(module, std::move(roots));
  for (const FunctionId id : module.functions.ids()) {
    Function &function = module.functions[id];
    if (isReachable[id] || function.isExtern())
      continue;
    function.isUnreachable = true;
    function.nodes = decltype(function.nodes)();
    function.ranges = decltype(function.ranges)();
    function.operandLists = std::vector<NodeId>();
  }
}

} // namespace rpn
