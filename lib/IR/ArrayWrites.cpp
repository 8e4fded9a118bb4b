// Finds the array parameters that a SetElement writes directly. A worklist then marks every
// parameter of a caller that is passed on to a written one.
#include "IR/ArrayWrites.h"

#include <map>

namespace rpn {

ArrayWrites::ArrayWrites(const Module &module) {
  using Param = std::pair<FunctionId, std::size_t>;
  std::vector<Param> written;
  std::multimap<Param, Param> passedFrom;
  for (const FunctionId id : module.functions.ids()) {
    const Function &function = module.functions[id];
    writesParam.emplace_back(function.params.size());
    for (const Node &node : function.nodes) {
      if (node.op != Op::SetElement && node.op != Op::Call)
        continue;
      const std::span operands = function.operands(node);
      for (std::size_t i = 0; i < operands.size(); ++i) {
        const Node &root = function.nodes[rootOf(function, operands[i])];
        if (root.op != Op::Param || !isArray(root.type))
          continue;
        if (node.op == Op::Call)
          passedFrom.emplace(Param(node.callee(), i), Param(id, root.index()));
        else
          written.emplace_back(id, root.index());
      }
    }
  }
  while (!written.empty()) {
    const Param param = written.back();
    written.pop_back();
    writesParam[param.first][param.second] = true;
    while (const auto passing = passedFrom.extract(param))
      written.push_back(passing.mapped());
  }
}

} // namespace rpn
