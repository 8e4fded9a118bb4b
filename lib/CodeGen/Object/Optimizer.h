// LLVM's optimiser, by the new pass manager.
#pragma once

#include "rpn/Options.h"

namespace llvm {
class Module;
class TargetMachine;
} // namespace llvm

namespace rpn {

enum class Effort : std::uint8_t {
  /// A few passes, which are all that code without loops or calls gains from.
  Brief,
  /// LLVM's default pipeline for the level.
  Full,
};

void optimize(llvm::Module &module, llvm::TargetMachine &machine, const Options &options,
              Effort effort);

} // namespace rpn
