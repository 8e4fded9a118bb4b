// Runs LLVM's optimiser, through the new pass manager.
#pragma once

#include "rpn/Options.h"

namespace llvm {
class Module;
class TargetMachine;
} // namespace llvm

namespace rpn {

enum class Effort : std::uint8_t {
  /// A few cheap passes. Code without loops or calls gains nothing from more.
  Brief,
  /// LLVM's default pipeline for the level.
  Full,
};

void optimize(llvm::Module &module, llvm::TargetMachine &machine, const Options &options,
              Effort effort);

} // namespace rpn
