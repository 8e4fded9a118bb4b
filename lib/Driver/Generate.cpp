#include "Driver/Generate.h"

#include "Basic/Parallel.h"
#include "Driver/AddressSpace.h"
#include "Driver/Isolation.h"
#include "Driver/LLVMPart.h"
#include "IR/Printer.h"
#include "Transform/Transforms.h"

namespace rpn {

/// The host hears of the phases only after LLVM has been left.
static std::string generatePart(const CodeRequest &request, const Partition &partition,
                                unsigned part, CodeFormat format,
                                const PhaseTimer::Callback &onPhase) {
  if (request.isAbandoned && *request.isAbandoned)
    throw Abandoned();
  std::vector<std::pair<std::string, double>> phases;
  const PhaseTimer::Callback record = [&](std::string_view phase, double seconds) {
    phases.emplace_back(phase, seconds);
  };
  const LLVMPart &llvm = loadLLVM();
  requireRoomForLLVM(0);
  std::string code;
  runIsolated([&] {
    PhaseTimer timer(record);
    code = llvm.compilePart(request, partition, part, format, timer);
  });
  for (const auto &[phase, seconds] : phases)
    if (onPhase)
      onPhase(phase, seconds);
  return code;
}

/// Nothing unless the top level is a kernel in lanes, and that changes it.
static std::optional<Module> prepareKernel(const CodeRequest &request) {
  if (request.interface.kernelName.empty() ||
      !runsInLanes(findEffects(request.module)[FunctionId::Main], request.options))
    return std::nullopt;
  return prepareForLanes(request.module,
                         request.layout ? request.layout->ports : std::span<const PortLayout>(),
                         request.options);
}

std::string generateCode(const CodeRequest &request, CodeFormat format) {
  assert(request.module.isLowered);
  PhaseTimer timer(request.options);
  const LLVMPart &llvm = loadLLVM();
  timer.finish("load LLVM");
  std::optional<Module> changed = prepareKernel(request);
  if (const OutlineLimits &limits = OutlineLimits::current();
      needsOutlining(changed ? *changed : request.module, limits)) {
    outline(changed ? *changed : changed.emplace(request.module), limits);
    timer.finish("outline");
    if (request.options.onPass)
      request.options.onPass("outline", printModule(*changed));
  }
  std::vector<FunctionId> roots = request.interface.roots();
  if (!request.entryName.empty())
    roots.push_back(FunctionId::Main);
  // A debugger or a profiler is told of one contiguous range of code, so there is only one part.
  const bool isWatched = request.host && (request.options.debugInfo || request.options.perfMap);
  const bool canMerge = format == CodeFormat::Object && !isWatched && llvm.canMerge(request.target);
  const Partition partition(changed ? *changed : request.module, std::move(roots),
                            canMerge ? OutlineLimits::current().largestFunction : SIZE_MAX);
  if (partition.partCount() == 1)
    return generatePart(request, partition, 0, format, request.options.onPhase);

  std::vector<std::string> objects(partition.partCount());
  runInParallel(objects.size(), request.isAbandoned ? 1 : availableCores(), [&](std::size_t part) {
    objects[part] = generatePart(request, partition, static_cast<unsigned>(part), format, nullptr);
  });
  std::string merged = llvm.mergeObjects(objects);
  timer.finish("compile " + std::to_string(objects.size()) + " parts");
  return merged;
}

} // namespace rpn
