// The kernels that run one layout of columns, in one tier.
#pragma once

#include "Driver/Code.h"
#include "Engine/Background.h"
#include "Quick/Blocks/BlockProgram.h"

namespace rpn {

/// The kernel that a call asks for. It may get a more general one; see KernelPlan::main.
struct KernelWish {
  KernelStyle style;
  /// Whether a tile's runs are joined into one, so that a value that varies by run varies by row.
  bool joinsRuns = false;
  std::span<const PortLayout> ports;
  /// Overrides Options::math.
  Math math = Math::Standard;
};

/// A kernel and its layout. The context that it runs with must be a KernelExecution.
struct CompiledKernel {
  rpn_kernel kernel{};
  KernelLayout layout;
  /// For a prelude: the direction along which it runs, and the positions of its temporaries among
  /// the kernels' inputs.
  Variation variation = Variation::Both;
  std::vector<std::size_t> gives{};
  /// Set if LLVM compiled the kernel.
  std::optional<Code> code{};
  /// Set if the quick tier translated the kernel. A BlockRunner then stands in for `kernel.run`.
  std::optional<quick::BlockProgram> blocks{};
  /// See KernelExecution::rowCode.
  rpn_entry *rowCode = nullptr;
};

/// The inputs of each kernel are the program's parameters, and then the temporaries.
struct KernelPlan {
  std::vector<CompiledKernel> preludes;
  /// The main kernel may have the plain layout instead of the one wished for, and may not fold.
  CompiledKernel main;
  std::size_t temporaryCount = 0;
  /// Whether some kernel has routines that need the rounding mode to be round-to-nearest.
  bool roundsToNearest = false;
  /// In a quick plan, the source of LLVM's plan for the same wish. Null if none will be ordered.
  BackgroundCode *successor = nullptr;

  /// LLVM's plan if it is ready, or else this one. Both give the same bits, so a call may switch
  /// between any two tiles.
  [[nodiscard]] const KernelPlan &orBetter() const {
    const void *better = successor ? successor->peek() : nullptr;
    return better ? *static_cast<const KernelPlan *>(better) : *this;
  }
};

struct KernelExecution : Execution {
  explicit KernelExecution(const PreparedProgram &program)
      : Execution(program.host), effects(program.effects) {}

  const EffectTable &effects;
  /// These two serve a kernel that makes a scalar call for each row: the quick code to call, or
  /// null for the interpreter, and room for the arguments and results.
  rpn_entry *rowCode = nullptr;
  std::vector<Cell> rowCells;
};

} // namespace rpn
