#include "Engine/CompileKernels.h"

#include "Passes/PassRunner.h"
#include "Quick/Blocks/Translate.h"

namespace rpn {

/// Whether the kernel can reduce in registers. If not, the caller reduces what the kernel stores.
static bool canFold(const Compilation &compilation, Reduction reduction) {
  auto multipliesInLanes = [&](const Port &result) {
    return result.part == Port::Part::Whole &&
           (result.type != Type::Int || compilation.module.wraps);
  };
  return runsInLanes(compilation.effects[FunctionId::Main], compilation.options) &&
         countReachableNodes(compilation.module, compilation.effects) <= largestUnrolledKernel &&
         (reduction != Reduction::Product ||
          std::ranges::all_of(compilation.module.main().results, multipliesInLanes));
}

static void dropUnusedInputs(const Function &main, std::span<PortLayout> ports) {
  std::vector<bool> isUsed(main.params.size());
  for (const Node &node : main.nodes)
    if (node.op == Op::Param)
      isUsed[node.index()] = true;
  for (std::size_t i = 0; i < isUsed.size(); ++i)
    if (!isUsed[i] && ports[i].access != Access::RealPart &&
        ports[i].access != Access::ImaginaryPart)
      ports[i].access = Access::Unused;
}

static void compileQuickly(const Compilation &compilation, const Module &module, Math math,
                           CompiledKernel &compiled) {
  const Options &options = compilation.options;
  PassTarget target = PassTarget::copyOf(module);
  runPasses(pipeline::lanes, target,
            {.source = compilation.source, .options = options, .ports = compiled.layout.ports});
  const quick::BlockProgram &blocks = compiled.blocks.emplace(quick::translate(
      target.get(), compiled.layout.ports, {.optLevel = options.optLevel, .math = math}));
  compiled.kernel = {.run = nullptr,
                     .lanes = 1,
                     .inputs = std::ssize(module.main().params),
                     .outputs = std::ssize(module.main().results),
                     .stack_bytes = 0,
                     .rounds_to_nearest = blocks.roundsToNearest ? 1 : 0};
}

static void compile(const Compilation &compilation, const Module &module, Tier tier, Math math,
                    CompiledKernel &compiled) {
  if (tier == Tier::Quick)
    return compileQuickly(compilation, module, math, compiled);
  CodeRequest request = compilation.request(module);
  request.math = math;
  request.interface.kernelName = "rpn_kernel";
  request.layout = &compiled.layout;
  compiled.kernel = *static_cast<const rpn_kernel *>(
      compiled.code.emplace(request, request.interface.kernelName).address());
}

/// `inputs` are the layouts of the main kernel's inputs: the parameters, and then the temporaries.
static CompiledKernel compilePrelude(const Compilation &compilation,
                                     const Hoisted::Prelude &hoisted,
                                     std::span<const PortLayout> inputs, Tier tier, Math math) {
  CompiledKernel compiled{.layout{}, .variation = hoisted.variation, .gives = hoisted.temporaries};
  // If the main kernel cannot run in lanes, neither does the prelude, so both call the C library.
  compiled.layout.mostLanes =
      !runsInLanes(compilation.effects[FunctionId::Main], compilation.options) ? 1
      : hoisted.variation == Variation::None                                   ? 2
                                                                               : 8;
  for (PortLayout port : inputs) {
    port.access = port.variation == Variation::None ? Access::Uniform : Access::Strided;
    compiled.layout.ports.push_back(port);
  }
  for (const Port &result : hoisted.module.main().results)
    compiled.layout.ports.push_back({plainElementOf(result.type)});
  dropUnusedInputs(hoisted.module.main(), compiled.layout.ports);
  compile(compilation, hoisted.module, tier, math, compiled);
  return compiled;
}

static std::optional<Hoisted> hoistFor(const Compilation &compilation, const KernelWish &wish) {
  PassTarget target = PassTarget::copyOf(compilation.module);
  runPass(PassId::Hoist, target,
          {.source = compilation.source, .options = compilation.options, .ports = wish.ports});
  return std::move(target.hoisted);
}

static std::vector<PortLayout> layoutsOfTemporaries(const Hoisted &hoisted, std::size_t paramCount,
                                                    bool joinsRuns) {
  const std::vector<Port> &params = hoisted.rest.main().params;
  std::vector<PortLayout> ports(params.size() - paramCount);
  for (const Hoisted::Prelude &prelude : hoisted.preludes) {
    const bool isUniform = prelude.variation == Variation::None ||
                           (prelude.variation == Variation::ByRun && !joinsRuns);
    for (const std::size_t position : prelude.temporaries)
      ports[position - paramCount] = {plainElementOf(params[position].type),
                                      isUniform ? Access::Uniform : Access::Spaced, 1,
                                      prelude.variation};
  }
  return ports;
}

KernelPlan compileKernels(const Compilation &compilation, const KernelWish &wish, Tier tier) {
  KernelPlan plan;
  KernelLayout &layout = plan.main.layout;
  const Function &main = compilation.module.main();
  std::optional<Hoisted> hoisted;
  if (wish.ports.empty()) {
    layout = plainLayoutOf(main);
  } else {
    layout = {wish.style, {wish.ports.begin(), wish.ports.end()}};
    if (layout.fold != Fold::None &&
        (tier == Tier::Quick || !canFold(compilation, layout.reduction)))
      layout.fold = Fold::None;
    hoisted = hoistFor(compilation, wish);
  }
  if (hoisted) {
    const std::vector added = layoutsOfTemporaries(*hoisted, main.params.size(), wish.joinsRuns);
    layout.ports.insert(layout.ports.begin() + std::ssize(main.params), added.begin(), added.end());
    plan.temporaryCount = added.size();
    for (const Hoisted::Prelude &prelude : hoisted->preludes)
      plan.preludes.push_back(compilePrelude(
          compilation, prelude, std::span(layout.ports).first(main.params.size() + added.size()),
          tier, wish.math));
    dropUnusedInputs(hoisted->rest.main(), layout.ports);
  }
  compile(compilation, hoisted ? hoisted->rest : compilation.module, tier, wish.math, plan.main);
  plan.roundsToNearest = plan.main.kernel.rounds_to_nearest != 0 ||
                         std::ranges::any_of(plan.preludes, [](const CompiledKernel &compiled) {
                           return compiled.kernel.rounds_to_nearest != 0;
                         });
  return plan;
}

} // namespace rpn
