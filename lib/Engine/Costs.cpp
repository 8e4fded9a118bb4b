#include "Engine/Costs.h"

#include <bit>

namespace rpn {
namespace {

/// A time in nanoseconds. Only the ratios matter, and those change little from machine to machine.
struct Cost {
  double fixed;
  double perNode;

  [[nodiscard]] double of(double nodes) const { return fixed + perNode * nodes; }
};

constexpr Cost compilingQuickly{600, 25};
constexpr Cost compilingWithLLVM{1'000'000, 20'000};
constexpr Cost interpreting{15, 1.5};
/// The time that LLVM's code would save on one call of quick code, which is a fraction of the call.
constexpr Cost callingQuickCode{0.5, 0.1};
constexpr Cost runningARow{0.2, 0.15};
/// How much longer an average node takes in a program with library functions.
constexpr double libraryFactor = 4;
constexpr double unitOfWork = 0.25;
/// The share of LLVM's compile time after which a program with loops is hot. LLVM may speed a loop
/// up many times, and the quick code goes on while it compiles, so it pays to ask early.
constexpr double patienceWithLoops = 0.2;

struct Size {
  double written = 0;
  /// The nodes that one execution runs, with a callee counted once for each call of it.
  double inOneExecution = 0;
};

/// Counts the program's nodes. Gives nothing if it is recursive.
std::optional<Size> measure(const Module &module) {
  auto weightOf = [&](const Node &node) {
    constexpr double call = 10;
    return node.op == Op::Call && !module.functions[node.callee()].native.isLoad ? call : 1;
  };
  if (callsOnlyExterns(module)) {
    Size size{static_cast<double>(module.main().nodes.size())};
    for (const Node &node : module.main().nodes)
      size.inOneExecution += weightOf(node);
    return size;
  }
  Size size;
  IndexVector<FunctionId, double> counts(module.functions.size());
  for (const FunctionId id : listCalleesFirst(module)) {
    size.written += static_cast<double>(module.functions[id].nodes.size());
    for (const Node &node : module.functions[id].nodes)
      counts[id] += weightOf(node) + (node.op == Op::Call ? counts[node.callee()] : 0);
  }
  size.inOneExecution = counts[FunctionId::Main];
  return size.inOneExecution == 0 ? std::nullopt : std::optional(size);
}

} // namespace

Costs estimateCosts(const Module &module, const EffectTable &effects) {
  constexpr double nodesInATile = 1 << 20;
  constexpr std::size_t fewestRows = 256;
  const Effects &main = effects[FunctionId::Main];
  const std::optional<Size> size = main.loops ? std::nullopt : measure(module);
  const double factor = main.callsLibrary ? libraryFactor : 1;
  if (!size) {
    const auto nodes = static_cast<double>(countReachableNodes(module, effects));
    const double patience = compilingWithLLVM.of(nodes) * patienceWithLoops;
    return {.isUnbounded = true,
            .quickRows = static_cast<std::uint64_t>(patience / runningARow.of(nodes * factor)),
            .quickWork = static_cast<std::uint64_t>(patience / unitOfWork),
            .tileRows = fewestRows};
  }
  auto countOf = [&](Cost compiling, Cost running, double nodes) {
    return static_cast<std::uint64_t>(compiling.of(size->written) / running.of(nodes));
  };
  const double oneRow = (8 + size->inOneExecution) * factor;
  return {.interpretedCalls = countOf(compilingQuickly, interpreting, size->inOneExecution),
          .quickCalls = countOf(compilingWithLLVM, callingQuickCode, size->inOneExecution * factor),
          .quickRows = countOf(compilingWithLLVM, runningARow, size->inOneExecution * factor),
          .tileRows = main.mayRunLong()
                          ? fewestRows
                          : std::bit_floor(std::max(
                                fewestRows, static_cast<std::size_t>(nodesInATile / oneRow)))};
}

} // namespace rpn
