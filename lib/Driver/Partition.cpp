#include "Driver/Partition.h"

namespace rpn {

Partition::Partition(const Module &module, std::vector<FunctionId> roots, std::size_t largestWhole)
    : module(module), effects(findEffects(module)), origins(module, roots),
      largestCopied(largestWhole / 48) {
  constexpr std::size_t mostParts = 1024;
  const auto isReachable = findReachable(module, std::move(roots));
  auto sizeOf = [&](FunctionId id) {
    return isReachable[id] ? module.functions[id].nodes.size() : 0;
  };
  for (const FunctionId id : module.functions.ids())
    reachableNodes += sizeOf(id);
  if (reachableNodes <= largestWhole)
    return;

  const std::size_t partSize = std::max(largestWhole / 2, reachableNodes / mostParts);
  std::size_t filled = 0;
  for (const FunctionId id : module.functions.ids()) {
    if (filled >= partSize && sizeOf(id) != 0) {
      shared.emplace_back();
      filled = 0;
    }
    filled += sizeOf(id);
    owners.add(static_cast<unsigned>(shared.size() - 1));
    if (sizeOf(id) != 0 && isShared(id))
      shared.back().push_back(id);
  }
}

bool Partition::isShared(FunctionId id) const {
  const Function &function = module.functions[id];
  return !owners.empty() && (function.kind == Function::Kind::Piece || effects[id].isDeep ||
                             function.nodes.size() > largestCopied);
}

} // namespace rpn
