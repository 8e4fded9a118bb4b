#include "Transform/Kernel/Lanes.h"

#include "IR/NodeFacts.h"
#include "Transform/Kernel/Choices.h"
#include "Transform/Transforms.h"

namespace rpn {

bool hasBranches(const Module &module) {
  return std::ranges::any_of(module.main().nodes, &Node::isJump);
}

bool flatten(Module &module) {
  module.main() = flattenChoices(module.main());
  return simplify(module);
}

static bool hasPower(const Function &function) {
  return std::ranges::find(function.nodes, Op::Pow, &Node::op) != function.nodes.end();
}

bool hasPowers(const Module &module) { return std::ranges::any_of(module.functions, hasPower); }

bool markUniformPowers(Module &module, std::span<const PortLayout> ports) {
  bool hasChanged = false;
  for (Function &function : module.functions) {
    if (!hasPower(function))
      continue;
    const NodeFacts facts(function, ports.first(&function == &module.main() ? ports.size() : 0),
                          false);
    for (Node &node : function.nodes) {
      if (node.op == Op::Pow && facts.isUniform(node.operand(1))) {
        node.op = Op::UniformPow;
        hasChanged = true;
      }
    }
  }
  return hasChanged;
}

} // namespace rpn
