// Running one kernel over a tile of any size, whose columns have the kernel's layout.
#pragma once

#include "Array/Tiling.h"
#include "Quick/Blocks/BlockRunner.h"

namespace rpn {

/// A row of a tile, counted through all its runs, that has failed. The KernelExecution has the
/// error.
using Failure = std::optional<std::size_t>;

class KernelCall {
public:
  /// With `isInPlace`, an output is also an input, so that no row may be computed twice.
  KernelCall(const CompiledKernel &compiled, KernelExecution &context, bool isInPlace,
             Arena &arena);

  /// Unless the kernel folds, the rows before one that fails are written.
  Failure run(std::size_t rows, std::size_t runs, std::span<const rpn_cursor> cursors);

private:
  [[nodiscard]] std::size_t rowsUntilAligned(std::span<const rpn_cursor> cursors) const;
  Failure runToFirstFailure(Subtile subtile, std::span<const rpn_cursor> cursors);
  Failure attempt(Subtile subtile, std::span<const rpn_cursor> cursors);
  Failure attemptPadded(Subtile subtile, std::span<const rpn_cursor> cursors);
  Failure enter(Subtile subtile);
  void makePads(std::size_t runs);

  const CompiledKernel &compiled;
  KernelExecution &context;
  bool isInPlace;
  Arena &arena;
  std::size_t lanes;
  std::optional<quick::BlockRunner> blocks;
  /// What the kernel is given.
  std::span<rpn_cursor> given;
  /// For runs of fewer rows than lanes. A port that needs none has no data.
  std::span<rpn_cursor> pads;
  std::size_t paddedRuns = 0;
};

} // namespace rpn
