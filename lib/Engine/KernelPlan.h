// The kernels that run one layout of columns, in one tier.
#pragma once

#include "Driver/Code.h"
#include "Engine/Background.h"
#include "Quick/Blocks/BlockProgram.h"

namespace rpn {

/// What a call would like its kernel to be.
struct KernelWish {
  KernelStyle style;
  /// The runs of a tile are joined into one, so a value that varies by run varies by row.
  bool joinsRuns = false;
  std::span<const PortLayout> ports;
  /// In place of that of the options.
  Math math = Math::Standard;
};

/// A kernel, and the layout that it has. Its context must be a KernelExecution.
struct CompiledKernel {
  rpn_kernel kernel{};
  KernelLayout layout;
  /// For a prelude, the direction in which it runs, and the temporaries that it gives.
  Variation variation = Variation::Both;
  std::vector<std::size_t> gives{};
  /// From LLVM.
  std::optional<Code> code{};
  /// From the quick tier. A BlockRunner then stands in for the kernel's function.
  std::optional<quick::BlockProgram> blocks{};
  /// As in KernelExecution.
  rpn_entry *rowCode = nullptr;
};

/// The inputs of each kernel are the program's parameters, and then the temporaries.
struct KernelPlan {
  std::vector<CompiledKernel> preludes;
  /// It may have the plain layout in place of the one wished for, and may lack the fold.
  CompiledKernel main;
  std::size_t temporaryCount = 0;
  /// Some kernel has routines that need it.
  bool roundsToNearest = false;
  /// For a quick plan: where LLVM's for the same wish may turn up.
  BackgroundCode *successor = nullptr;

  /// The two give the same bits, so a call may change over between any two tiles.
  [[nodiscard]] const KernelPlan &orBetter() const {
    const void *better = successor ? successor->peek() : nullptr;
    return better ? *static_cast<const KernelPlan *>(better) : *this;
  }
};

struct KernelExecution : Execution {
  explicit KernelExecution(const PreparedProgram &program)
      : Execution(program.host), effects(program.effects) {}

  const EffectTable &effects;
  /// For a kernel that makes a scalar call for each row: its quick code, or null for the
  /// interpreter, and room for its cells.
  rpn_entry *rowCode = nullptr;
  std::vector<Cell> rowCells;
};

} // namespace rpn
