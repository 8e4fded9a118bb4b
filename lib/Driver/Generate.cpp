#include "Driver/Generate.h"

#include "Basic/Parallel.h"
#include "Driver/AddressSpace.h"
#include "Driver/Isolation.h"
#include "Driver/LLVMLibrary.h"
#include "Passes/PassRunner.h"

namespace rpn {

/// The times of the phases are reported afterwards, since runIsolated() forbids calling the host.
static std::string generatePart(const CodeRequest &request, const Partition &partition,
                                unsigned part, CodeFormat format,
                                const PhaseTimer::Callback &onPhase) {
  if (request.isAbandoned && *request.isAbandoned)
    throw Abandoned();
  std::vector<std::pair<std::string, double>> phases;
  const PhaseTimer::Callback record = [&](std::string_view phase, double seconds) {
    phases.emplace_back(phase, seconds);
  };
  const LLVMLibrary &llvm = loadLLVM();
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

static void runLastPasses(const CodeRequest &request, PassTarget &target) {
  PassContext context{request.source, request.options};
  if (request.layout)
    context.ports = request.layout->ports;
  if (!request.interface.kernelName.empty() &&
      runsInLanes(findEffects(request.module)[FunctionId::Main], request.options))
    runPasses(pipeline::lanes, target, context);
  runPass(PassId::Outline, target, context);
}

std::string generateCode(const CodeRequest &request, CodeFormat format) {
  assert(request.module.isLowered());
  PhaseTimer loading(request.options);
  const LLVMLibrary &llvm = loadLLVM();
  loading.finish("load LLVM");
  PassTarget target = PassTarget::copyOf(request.module);
  runLastPasses(request, target);
  PhaseTimer timer(request.options);
  std::vector<FunctionId> roots = request.interface.roots();
  if (!request.entryName.empty())
    roots.push_back(FunctionId::Main);
  // A debugger or a profiler is told of one contiguous range of code, so there is only one part.
  const bool isWatched = request.host && (request.options.debugInfo || request.options.perfMap);
  const bool canMerge = format == CodeFormat::Object && !isWatched && llvm.canMerge(request.target);
  const Partition partition(target.get(), std::move(roots),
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
