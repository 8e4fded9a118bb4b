#include "IR/ArrayOrigins.h"

#include "IR/ArrayWrites.h"

namespace rpn {

ArrayOrigins::ArrayOrigins(const Module &module, std::span<const FunctionId> roots)
    : module(module), ofParams(module.functions.size()) {
  std::vector<FunctionId> pending;
  IndexVector<FunctionId, bool> isPending(module.functions.size());
  auto schedule = [&](FunctionId id) {
    if (!isPending[id])
      pending.push_back(id);
    isPending[id] = true;
  };
  for (const FunctionId id : module.functions.ids()) {
    ofParams[id].resize(module.functions[id].params.size());
    schedule(id);
  }
  for (const FunctionId id : roots)
    std::ranges::fill(ofParams[id], outsideOrigin);

  // Propagates origins from arguments to parameters, up to a fixed point. A parameter changes at
  // most twice: to the first origin that it gets, and then to unknown.
  while (!pending.empty()) {
    const FunctionId id = pending.back();
    pending.pop_back();
    isPending[id] = false;
    const Function &caller = module.functions[id];
    for (const Node &node : caller.nodes) {
      for (std::size_t i = 0; node.op == Op::Call && i < caller.operands(node).size(); ++i) {
        const NodeId argument = caller.operands(node)[i];
        const auto given = isArray(caller.nodes[argument].type) ? find(id, argument) : std::nullopt;
        std::optional<ArrayOrigin> &param = ofParams[node.callee()][i];
        if (!given || param == given || param == unknownOrigin)
          continue;
        param = param ? unknownOrigin : given;
        schedule(node.callee());
      }
    }
  }
}

std::optional<ArrayOrigin> ArrayOrigins::find(FunctionId function, NodeId array) const {
  const NodeId root = rootOf(module.functions[function], array);
  const Node &node = module.functions[function].nodes[root];
  if (node.op == Op::Param)
    return ofParams[function][node.index()];
  return node.makesArray()                                       ? ArrayOrigin{function, root}
         : node.op == Op::Borrow || node.op == Op::ConstantArray ? outsideOrigin
                                                                 : unknownOrigin;
}

} // namespace rpn
