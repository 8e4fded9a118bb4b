#include "Driver/CodeRequest.h"

#include "Basic/Parallel.h"
#include "Basic/PhaseTimer.h"
#include "CodeGen/EntryPoints.h"
#include "CodeGen/Object/MergeObjects.h"
#include "CodeGen/Object/Optimizer.h"
#include "CodeGen/Object/Target.h"
#include "CodeGen/Vector/Kernel.h"
#include "Driver/Isolation.h"
#include "IR/ControlFlow.h"
#include "IR/Printer.h"
#include "Runtime/Embedded.h"
#include "Transform/Choices.h"
#include "Transform/Transforms.h"

#include <llvm/Bitcode/BitcodeReader.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Linker/Linker.h>

namespace rpn {

/// Adds the runtime functions that the module calls, as private copies.
static void linkRuntime(llvm::Module &module, const llvm::TargetMachine &machine) {
  const std::string_view bitcode =
      machine.getTargetTriple().isX86() ? embedded::x86Bitcode : embedded::aarch64Bitcode;
  auto runtime = llvm::getLazyBitcodeModule({bitcode, "runtime"}, module.getContext());
  if (!runtime)
    throwError(Diag::BackEndFailure, {llvm::toString(runtime.takeError())});
  (*runtime)->setTargetTriple(module.getTargetTriple());
  (*runtime)->setDataLayout(module.getDataLayout());
  auto internalize = [](llvm::Module &linked, const llvm::StringSet<> &added) {
    for (llvm::Function &function : linked)
      if (added.contains(function.getName()) && function.hasExactDefinition())
        function.setLinkage(llvm::Function::InternalLinkage);
  };
  if (llvm::Linker::linkModules(module, std::move(*runtime), llvm::Linker::LinkOnlyNeeded,
                                internalize))
    throwError(Diag::BackEndFailure, {"the runtime does not link"});
}

static std::string write(const Unit &unit, const TargetLease &machine, CodeFormat format) {
  if (format == CodeFormat::LLVM) {
    std::string text;
    llvm::raw_string_ostream(text) << unit.out;
    return text;
  }
  if (unit.request.host && !unit.debugInfo && unit.partition.partCount() == 1)
    return machine.writeSmallObject(unit.out);
  return machine.write(unit.out, format == CodeFormat::Object
                                     ? llvm::CodeGenFileType::ObjectFile
                                     : llvm::CodeGenFileType::AssemblyFile);
}

static Effort effortFor(const Unit &unit, std::span<const FunctionId> defined) {
  // The time of LLVM's loop passes grows steeply with the number of loops in a function.
  constexpr std::size_t mostLoops = 48;
  bool gains = false;
  for (const FunctionId id : defined) {
    const Function &function = unit.module.functions[id];
    std::size_t loops = 0;
    bool callsPieces = false;
    for (const NodeId each : function.nodes.ids()) {
      const Node &node = function.nodes[each];
      const bool calls = node.op == Op::Call && !unit.module.functions[node.callee()].isExtern();
      callsPieces |= calls && unit.module.functions[node.callee()].kind == Function::Kind::Piece;
      loops += closesLoop(node, each) ? 1 : 0;
      gains |= calls;
    }
    if (loops > mostLoops || callsPieces)
      return Effort::Brief;
    gains |= loops != 0 ||
             (unit.request.options.optLevel == 3 && function.kind != Function::Kind::Piece);
  }
  return gains ? Effort::Full : Effort::Brief;
}

static std::string compilePart(const CodeRequest &request, const Partition &partition,
                               unsigned part, CodeFormat format, PhaseTimer &timer) {
  const TargetLease machine(request);
  timer.finish("set up LLVM");

  llvm::LLVMContext context;
  context.setDiscardValueNames(format != CodeFormat::LLVM);
  llvm::Module module(request.source.name(), context);
  Unit unit(request, partition, part, *machine, module);
  Functions scalars(unit, 1);
  Functions vectors(unit, chooseLanes(unit));
  emitEntryPoints(scalars, vectors.lanes == 1 ? scalars : vectors);
  scalars.defineAll();
  vectors.defineAll();
  std::vector<FunctionId> defined(scalars.defined().begin(), scalars.defined().end());
  defined.insert(defined.end(), vectors.defined().begin(), vectors.defined().end());
  if (unit.debugInfo)
    unit.debugInfo->finish();
  std::string problems;
  if (llvm::raw_string_ostream stream(problems); llvm::verifyModule(module, &stream))
    throwError(Diag::BackEndFailure, {problems});
  timer.finish("build LLVM IR");

  optimize(module, *machine, request.options, effortFor(unit, defined));
  timer.finish("optimise");
  // The runtime comes optimised already.
  if (!request.host)
    linkRuntime(module, *machine);
  std::string code = write(unit, machine, format);
  timer.finish("generate code");
  return code;
}

/// The host hears of the phases only after LLVM has been left.
static std::string generatePart(const CodeRequest &request, const Partition &partition,
                                unsigned part, CodeFormat format,
                                const PhaseTimer::Callback &onPhase) {
  std::vector<std::pair<std::string, double>> phases;
  const PhaseTimer::Callback record = [&](std::string_view phase, double seconds) {
    phases.emplace_back(phase, seconds);
  };
  std::string code;
  runIsolated([&] {
    PhaseTimer timer(record);
    code = compilePart(request, partition, part, format, timer);
  });
  for (const auto &[phase, seconds] : phases)
    if (onPhase)
      onPhase(phase, seconds);
  return code;
}

/// Nothing unless the top level is a kernel in lanes, and has branches.
static std::optional<Module> withoutShortBranches(const CodeRequest &request) {
  const Options &options = request.options;
  const Module &module = request.module;
  if (request.interface.kernelName.empty() || options.optLevel == 0 || options.debugInfo ||
      std::ranges::none_of(module.main().nodes, &Node::isJump) ||
      !runsInLanes(findEffects(module)[FunctionId::Main], options))
    return std::nullopt;
  Module flat = module;
  flat.main() = flattenChoices(module.main());
  simplify(flat);
  if (options.onPass)
    options.onPass("flatten", printModule(flat));
  return flat;
}

std::string generateCode(const CodeRequest &request, CodeFormat format) {
  assert(request.module.isLowered);
  PhaseTimer timer(request.options);
  std::optional<Module> changed = withoutShortBranches(request);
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
  const bool canMerge =
      format == CodeFormat::Object && !isWatched && tripleFor(request.target).isOSBinFormatELF();
  const Partition partition(changed ? *changed : request.module, std::move(roots),
                            canMerge ? OutlineLimits::current().largestFunction : SIZE_MAX);
  if (partition.partCount() == 1)
    return generatePart(request, partition, 0, format, request.options.onPhase);

  std::vector<std::string> objects(partition.partCount());
  runInParallel(objects.size(), availableCores(), [&](std::size_t part) {
    objects[part] = generatePart(request, partition, static_cast<unsigned>(part), format, nullptr);
  });
  std::string merged = mergeObjects(objects);
  timer.finish("compile " + std::to_string(objects.size()) + " parts");
  return merged;
}

} // namespace rpn
