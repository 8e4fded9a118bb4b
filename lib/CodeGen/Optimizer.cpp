#include "CodeGen/Optimizer.h"

#include <llvm/IR/InstIterator.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar/EarlyCSE.h>
#include <llvm/Transforms/Scalar/Reassociate.h>
#include <llvm/Transforms/Scalar/SROA.h>
#include <llvm/Transforms/Scalar/SimplifyCFG.h>
#include <llvm/Transforms/Utils/Cloning.h>

namespace rpn {

static llvm::SmallVector<llvm::CallInst *> callsOfDefinitions(llvm::Function &function) {
  llvm::SmallVector<llvm::CallInst *> calls;
  for (llvm::Instruction &instruction : llvm::instructions(function))
    if (auto *call = llvm::dyn_cast<llvm::CallInst>(&instruction))
      if (const llvm::Function *callee = call->getCalledFunction();
          callee && !callee->isDeclaration())
        calls.push_back(call);
  return calls;
}

/// LLVM never inlines a function into itself. One level of that spares half the calls, those that
/// would only find the base case.
static void unrollRecursion(llvm::Function &function) {
  constexpr std::size_t largest = 150;
  llvm::SmallVector<llvm::CallInst *> calls = callsOfDefinitions(function);
  llvm::erase_if(calls,
                 [&](llvm::CallInst *call) { return call->getCalledFunction() != &function; });
  if (calls.empty() || function.getInstructionCount() * calls.size() > 2 * largest)
    return;
  llvm::ValueToValueMapTy copies;
  llvm::Function *copy = llvm::CloneFunction(&function, copies);
  for (llvm::CallInst *call : calls) {
    call->setCalledFunction(copy);
    llvm::InlineFunctionInfo info;
    llvm::InlineFunction(*call, info);
  }
  copy->setLinkage(llvm::Function::InternalLinkage);
}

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
  llvm::PassBuilder passes(&machine, tuning);
  passes.registerModuleAnalyses(modules);
  passes.registerCGSCCAnalyses(callGraph);
  passes.registerFunctionAnalyses(functions);
  passes.registerLoopAnalyses(loops);
  passes.crossRegisterProxies(loops, functions, callGraph, modules);

  if (effort == Effort::Full) {
    for (llvm::Function &function : llvm::make_early_inc_range(module))
      unrollRecursion(function);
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
}

} // namespace rpn
