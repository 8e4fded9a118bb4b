#include "CodeGen/Optimizer.h"

#include <llvm/Passes/PassBuilder.h>

namespace rpn {

void optimize(llvm::Module &module, llvm::TargetMachine &machine, int optLevel) {
  if (optLevel == 0)
    return;
  llvm::LoopAnalysisManager loops;
  llvm::FunctionAnalysisManager functions;
  llvm::CGSCCAnalysisManager callGraph;
  llvm::ModuleAnalysisManager modules;
  llvm::PipelineTuningOptions tuning;
  tuning.SLPVectorization = optLevel >= 2;
  llvm::PassBuilder passes(&machine, tuning);
  passes.registerModuleAnalyses(modules);
  passes.registerCGSCCAnalyses(callGraph);
  passes.registerFunctionAnalyses(functions);
  passes.registerLoopAnalyses(loops);
  passes.crossRegisterProxies(loops, functions, callGraph, modules);
  const std::array levels{llvm::OptimizationLevel::O1, llvm::OptimizationLevel::O2,
                          llvm::OptimizationLevel::O3};
  passes.buildPerModuleDefaultPipeline(levels[optLevel - 1]).run(module, modules);
}

} // namespace rpn
