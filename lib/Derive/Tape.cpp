#include "Derive/Tape.h"

#include "IR/Effects.h"

namespace rpn {
namespace tape {

Functions::Functions(Derivation &derivation)
    : derivation(derivation), all{FunctionId::Main}, positions(derivation.module.functions.size()) {
  const Module &module = derivation.module;
  const EffectTable effects = findEffects(module);
  for (const FunctionId id : module.functions.ids()) {
    const Function &function = module.functions[id];
    if (function.isExtern() && effects[id].isReachable)
      throwError(derivation.source, function.range, Diag::GradWithExtern,
                 {quote(module.names[function.name])});
    prints.add(effects[id].isObservable);
  }
  // `all` is a worklist, and grows during the loop.
  for (std::size_t i = 0; i < all.size(); ++i) { // NOLINT(modernize-loop-convert)
    const Function &function = module.functions[all[i]];
    for (const NodeId id : function.nodes.ids()) {
      if (!isFollowed(all[i], id) || positions[function.nodes[id].callee()] != 0)
        continue;
      positions[function.nodes[id].callee()] = all.size();
      all.push_back(function.nodes[id].callee());
    }
  }
}

/// A call that prints is followed even if it is inactive, so that recording does not print again.
bool Functions::isFollowed(FunctionId caller, NodeId call) const {
  const Node &node = derivation.module.functions[caller].nodes[call];
  return node.op == Op::Call && (derivation.activity.nodes[caller][call] || prints[node.callee()]);
}

/// The top level has only two new ids, since its recording function replaces the top level itself.
FunctionId Functions::idOf(FunctionId function, Pass pass) const {
  constexpr std::array offsets{0, 2, 1};
  const std::size_t first = function == FunctionId::Main ? 0 : 3 * positions[function] - 1;
  return derivation.module.functions.nextId() + (first + offsets[static_cast<std::size_t>(pass)]);
}

std::vector<std::size_t> Functions::activeNumbers(FunctionId function) const {
  std::vector<std::size_t> numbers = derivation.activity.params[function];
  std::erase_if(numbers, [&](std::size_t position) {
    return isArray(derivation.module.functions[function].params[position].type);
  });
  return numbers;
}

} // namespace tape

void deriveByTape(Derivation &derivation) {
  using tape::Pass;
  const tape::Functions functions(derivation);
  Function main;
  std::vector<Function> added;
  for (const FunctionId id : functions.all) {
    std::vector<tape::Block> blocks;
    added.push_back(makeRecorder(functions, id, Pass::Counting, blocks));
    added.push_back(makeReplayer(functions, id, blocks));
    (id == FunctionId::Main ? main : added.emplace_back()) =
        makeRecorder(functions, id, Pass::Recording, blocks);
  }
  derivation.adopt(std::move(main), std::move(added));
}

} // namespace rpn
