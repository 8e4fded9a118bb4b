#include "Engine/Tiers.h"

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

std::uint64_t callsWorthInterpreting(const Module &module, const EffectTable &effects) {
  if (effects[FunctionId::Main].mayRunLong())
    return 0;
  double compiling = compilingAnything;
  for (const FunctionId id : module.functions.ids())
    if (effects[id].isReachable)
      compiling += compilingANode * static_cast<double>(module.functions[id].nodes.size());
  return static_cast<std::uint64_t>(
      compiling / (interpretingAnything + interpretingANode * nodesInOneRun(module, effects)));
}

std::size_t rowsInAChunk(const Module &module, const EffectTable &effects) {
  constexpr double nodesInAChunk = 1 << 20;
  constexpr double fewest = 256;
  const Effects &main = effects[FunctionId::Main];
  if (main.mayRunLong())
    return static_cast<std::size_t>(fewest);
  const double cost = (8 + nodesInOneRun(module, effects)) * (main.callsLibrary ? 4 : 1);
  return std::bit_floor(static_cast<std::size_t>(std::max(fewest, nodesInAChunk / cost)));
}

} // namespace rpn
