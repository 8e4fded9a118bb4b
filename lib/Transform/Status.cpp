#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {

bool checkStatus(Module &module) {
  const Function &main = module.main();
  if (main.results.empty() || main.results.back().type != Type::Int ||
      main.results.back().part != Port::Part::Whole)
    throwError(Diag::BadOption, {"a status must be the last result, and an int"});
  Rewriter rewriter(main);
  rewriter.to.results.pop_back();
  for (const NodeId id : main.nodes.ids()) {
    rewriter.startAt(id);
    if (main.nodes[id].op != Op::Return) {
      rewriter.copy(id);
      continue;
    }
    std::vector<NodeId> results;
    for (const NodeId result : main.operands(main.nodes[id]))
      results.push_back(rewriter.values[result]);
    const NodeId status = results.back();
    results.pop_back();
    const NodeId one = rewriter.integer(1);
    const NodeId isNotZero = rewriter.add({Op::IsOutOfBounds, Type::Int, {status, one}});
    rewriter.add(Node{Op::FailIf}.with(Diag::RejectedRow), std::array{isNotZero, status});
    rewriter.returnValues(results);
  }
  module.main() = rewriter.finish();
  return true;
}

} // namespace rpn
