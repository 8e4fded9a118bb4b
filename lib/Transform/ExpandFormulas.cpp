#include "Transform/Expander.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {

static bool hasFormula(const Node &node) { return !node.info().formula.empty(); }

bool expandFormulas(Module &module, std::uint64_t nodeLimit) {
  bool hasChanged = false;
  std::uint64_t room = nodeLimit;
  for (Function &function : module.functions) {
    if (std::ranges::any_of(function.nodes, hasFormula)) {
      Rewriter rewriter(function);
      Expander expander(rewriter, Type::Float);
      std::vector<Parts> operands;
      for (const NodeId id : function.nodes.ids()) {
        const Node &node = function.nodes[id];
        rewriter.startAt(id);
        operands.clear();
        for (const NodeId operand : function.operands(node))
          operands.push_back({rewriter.values[operand]});
        rewriter.values[id] =
            hasFormula(node) ? expander.applyInDouble(node, operands).real : rewriter.copy(id);
        if (rewriter.to.nodes.size() > room)
          throwError(Diag::TooManyNodes, {nodeLimit});
      }
      function = rewriter.finish();
      hasChanged = true;
    }
    room -= std::min<std::uint64_t>(room, function.nodes.size());
  }
  return hasChanged;
}

} // namespace rpn
