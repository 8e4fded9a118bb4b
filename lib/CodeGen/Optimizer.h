// LLVM's optimiser, by the new pass manager.
#pragma once

namespace llvm {
class Module;
class TargetMachine;
} // namespace llvm

namespace rpn {

void optimize(llvm::Module &module, llvm::TargetMachine &machine, int optLevel);

} // namespace rpn
