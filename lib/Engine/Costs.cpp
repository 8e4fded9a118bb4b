#include "Engine/Costs.h"

namespace rpn {

// In nanoseconds. Only the ratios matter, and those change little from machine to machine.
static constexpr double compilingAnything = 1'000'000;
static constexpr double compilingANode = 20'000;
static constexpr double interpretingAnything = 10;
static constexpr double interpretingANode = 1.5;

/// With callees counted once for each call. No function that the top level reaches may be deep.
static double nodesInOneRun(const Module &module, const EffectTable &effects) {
  if (module.functions.size() == 1)
    return static_cast<double>(module.main().nodes.size());
  IndexVector<FunctionId, double> counts(module.functions.size());
  for (bool grew = true; grew;) {
    grew = false;
    for (const FunctionId id : module.functions.ids()) {
      if (!effects[id].isReachable)
        continue;
      double count = 0;
      for (const Node &node : module.functions[id].nodes)
        count += node.op == Op::Call ? 10 + counts[node.callee()] : 1;
      grew |= std::exchange(counts[id], count) != count;
    }
  }
  return counts[FunctionId::Main];
}

Costs estimateCosts(const Module &module, const EffectTable &effects) {
  constexpr double nodesInAChunk = 1 << 20;
  constexpr std::size_t fewestRows = 256;
  const Effects &main = effects[FunctionId::Main];
  if (main.mayRunLong())
    return {.callsWorthInterpreting = 0, .chunkRows = fewestRows};

  double compiling = compilingAnything;
  for (const FunctionId id : module.functions.ids())
    if (effects[id].isReachable)
      compiling += compilingANode * static_cast<double>(module.functions[id].nodes.size());
  const double nodes = nodesInOneRun(module, effects);
  const double interpreting = interpretingAnything + interpretingANode * nodes;
  const double oneRow = (8 + nodes) * (main.callsLibrary ? 4 : 1);
  return {.callsWorthInterpreting = static_cast<std::uint64_t>(compiling / interpreting),
          .chunkRows = std::bit_floor(
              std::max(fewestRows, static_cast<std::size_t>(nodesInAChunk / oneRow)))};
}

} // namespace rpn
