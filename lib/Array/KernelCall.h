// Running one kernel over a tile of any size, whose columns have the kernel's layout.
//
// A kernel handles only whole vectors. So runs shorter than a vector are copied to padded buffers.
// A kernel covers the end of a longer run by computing some rows twice; where that is not allowed,
// the end is split off and padded too. A very long run is also split where its first output becomes
// aligned.
#pragma once

#include "Array/Tiling.h"
#include "Quick/Blocks/BlockRunner.h"

namespace rpn {

/// The index of the row that failed, counted through all the runs of a tile, or nothing on success.
/// The KernelExecution holds the error.
using Failure = std::optional<std::size_t>;

class KernelCall {
public:
  /// With `isInPlace`, an output is also an input, so that no row may be computed twice.
  KernelCall(const CompiledKernel &compiled, KernelExecution &context, bool isInPlace,
             Arena &arena);

  /// If a row fails, the results of all earlier rows have been written, unless the kernel folds.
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
  /// The cursors that are passed to the kernel.
  std::span<rpn_cursor> given;
  /// A padded buffer for each port, for runs of fewer rows than lanes. Its data is null if the port
  /// needs no padding.
  std::span<rpn_cursor> pads;
  std::size_t paddedRuns = 0;
};

} // namespace rpn
