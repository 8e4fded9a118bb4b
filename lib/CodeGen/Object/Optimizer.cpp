#include "CodeGen/Object/Optimizer.h"

#include <llvm/IR/Module.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar/EarlyCSE.h>
#include <llvm/Transforms/Scalar/LICM.h>
#include <llvm/Transforms/Scalar/Reassociate.h>
#include <llvm/Transforms/Scalar/SROA.h>
#include <llvm/Transforms/Scalar/SimplifyCFG.h>
#include <llvm/Transforms/Utils/Cloning.h>

namespace rpn {

/// Merges the top level with its entry point, which saves a call and the cost of one more function.
static void inlineIntoEntryPoints(llvm::Module &module) {
  for (llvm::Function &function : llvm::make_early_inc_range(module)) {
    auto *call = function.hasLocalLinkage() && function.hasOneUse()
                     ? llvm::dyn_cast<llvm::CallInst>(function.user_back())
                     : nullptr;
    llvm::InlineFunctionInfo info;
    if (call && call->getCalledFunction() == &function &&
        function.getName().starts_with("rpn.program") && !function.getSubprogram() &&
        llvm::InlineFunction(*call, info).isSuccess())
      function.eraseFromParent();
  }
}

void optimize(llvm::Module &module, llvm::TargetMachine &machine, const Options &options,
              Effort effort) {
  if (options.optLevel == 0)
    return;
  inlineIntoEntryPoints(module);
  // Without branches, simplify() and instruction selection leave LLVM's optimiser nothing to do.
  const bool isStraight = std::ranges::all_of(
      module, [](const llvm::Function &function) { return function.size() <= 1; });
  if (effort == Effort::Brief && isStraight && options.math != Math::Fast)
    return;

  llvm::LoopAnalysisManager loops;
  llvm::FunctionAnalysisManager functions;
  llvm::CGSCCAnalysisManager callGraph;
  llvm::ModuleAnalysisManager modules;
  llvm::PipelineTuningOptions tuning;
  tuning.SLPVectorization = options.optLevel >= 2;
  // The threshold is raised because the inliner counts the calls that report failed checks, though
  // they normally never run.
  tuning.InlinerThreshold = 500;
  llvm::PassBuilder passes(&machine, tuning);
  passes.registerModuleAnalyses(modules);
  passes.registerCGSCCAnalyses(callGraph);
  passes.registerFunctionAnalyses(functions);
  passes.registerLoopAnalyses(loops);
  passes.crossRegisterProxies(loops, functions, callGraph, modules);

  if (effort == Effort::Full) {
    const std::array levels{llvm::OptimizationLevel::O1, llvm::OptimizationLevel::O2,
                            llvm::OptimizationLevel::O3};
    passes.buildPerModuleDefaultPipeline(levels[options.optLevel - 1]).run(module, modules);
    return;
  }
  llvm::FunctionPassManager brief;
  brief.addPass(llvm::SROAPass(llvm::SROAOptions::ModifyCFG));
  brief.addPass(llvm::EarlyCSEPass());
  if (options.math == Math::Fast)
    brief.addPass(llvm::ReassociatePass());
  brief.addPass(llvm::InstCombinePass(llvm::InstCombineOptions().setVerifyFixpoint(false)));
  brief.addPass(llvm::SimplifyCFGPass());
  for (llvm::Function &function : module)
    if (!function.isDeclaration() && !function.hasOptNone())
      brief.run(function, functions);
  // Hoists values that are invariant over a run out of the kernel's loop over rows.
  if (llvm::Function *rows = module.getFunction("rpn.rows"))
    llvm::createFunctionToLoopPassAdaptor(llvm::LICMPass(llvm::LICMOptions()), true)
        .run(*rows, functions);
}

} // namespace rpn
