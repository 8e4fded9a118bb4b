#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {

bool hasNarrowResult(const Module &module) {
  const std::vector<Port> &results = module.main().results;
  return results.size() == 1 && results[0].part == Port::Part::Whole &&
         (results[0].type == Type::Int || results[0].type == Type::Float32);
}

bool widenResult(Module &module) {
  const Function &main = module.main();
  Rewriter rewriter(main);
  rewriter.to.results[0].type = Type::Float;
  for (const NodeId id : main.nodes.ids()) {
    rewriter.startAt(id);
    if (main.nodes[id].op != Op::Return) {
      rewriter.copy(id);
      continue;
    }
    const NodeId result = rewriter.values[main.operands(main.nodes[id])[0]];
    rewriter.returnValues(std::array{rewriter.cast(result, Type::Float)});
  }
  module.main() = rewriter.finish();
  return true;
}

} // namespace rpn
