#include "Transform/Kernel/Lanes.h"

#include "IR/NodeFacts.h"
#include "IR/Printer.h"
#include "IR/Verifier.h"
#include "Transform/Kernel/Choices.h"
#include "Transform/Transforms.h"

namespace rpn {

static bool hasPower(const Function &function) {
  return std::ranges::find(function.nodes, Op::Pow, &Node::op) != function.nodes.end();
}

static void markUniformPowers(Function &function, std::span<const PortLayout> ports) {
  const NodeFacts facts(function, ports, false);
  for (Node &node : function.nodes)
    if (node.op == Op::Pow && facts.isUniform(node.operand(1)))
      node.op = Op::UniformPow;
}

std::optional<Module> prepareForLanes(const Module &module, std::span<const PortLayout> ports,
                                      const Options &options) {
  const bool flattens = options.optLevel > 0 && !options.debugInfo &&
                        std::ranges::any_of(module.main().nodes, &Node::isJump);
  if (!flattens && std::ranges::none_of(module.functions, hasPower))
    return std::nullopt;
  Module prepared = module;
  if (flattens) {
    prepared.main() = flattenChoices(module.main());
    simplify(prepared);
    if (options.onPass)
      options.onPass("flatten", printModule(prepared));
  }
  for (const FunctionId id : prepared.functions.ids())
    if (hasPower(prepared.functions[id]))
      markUniformPowers(prepared.functions[id],
                        ports.first(id == FunctionId::Main ? ports.size() : 0));
  assertValidAfter("mark-powers", prepared);
  return prepared;
}

} // namespace rpn
