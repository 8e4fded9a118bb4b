// Reproducible reductions. The result's bits depend only on the rows and their positions, not on
// the engine or on how threads share the work.
//
// Along a run, each block of 128 rows is dealt out to 16 lanes, and each lane combines its rows in
// order. If the last rows do not fill a vector, they go to the last lanes, or in a run of fewer
// than 16 rows to the first lanes. The lanes are then combined as a tree: lane i with lane i + 8,
// then with i + 4, and so on. Across runs, a block is the same row of 16 runs, combined in order. A
// kernel that folds follows exactly this order.
//
// The blocks' partial results are then combined in order, with compensated summation for a sum. So
// a sum along a run has a chain of at most 12 roundings, where NumPy's has up to 18, and more as
// the length grows. A partial result has two cells:
//
//   Reduction           value                extra
//   Sum of floats       the sum              none from a kernel; later what rounding has lost
//   Sum of ints         its low 64 bits      its high 64 bits
//   Product of floats   a number near 1      the power of two that goes with it
//   Product of ints     its low 64 bits      none from a kernel; later whether it has overflowed
//   Min, Max            the extreme          none
#pragma once

#include "Engine/Values.h"
#include "IR/KernelLayout.h"
#include "IR/Module.h"

#include <span>
#include <vector>

namespace rpn {

/// Throws Error if the reduction is unknown, or undefined for the type of some result.
void checkReduction(Reduction reduction, std::span<const Variable> results);

/// A column of wide numbers (see wideElementOf()) for each port of the results.
struct WideColumns {
  Cell *first;
  /// The distance from one column to the next, in cells.
  std::size_t apart;
};

/// Which totals are errors.
struct TotalChecks {
  /// The checks that the program applies to its own arithmetic.
  static TotalChecks of(const Module &module) { return {module.wraps, module.checksFinite}; }

  /// Whether an int total wraps around. If not, overflow is an error.
  bool wraps;
  /// Whether a sum, mean or product must be finite in its result's precision.
  bool mustBeFinite;
};

/// The running reduction of each result of a program, for each target (element of the output).
class Totals {
public:
  Totals() = default;
  Totals(Reduction reduction, std::span<const Variable> results, std::size_t targets = 1);

  /// Adds `count` partial results of a kernel to each target. In cells, `targetStep` is the stride
  /// between targets, and `step` the stride between the partial results of one target.
  void addPartialResults(WideColumns partials, std::size_t count, std::size_t targetStep,
                         std::size_t step);
  /// Adds `count` rows of a run to one target. The first row must start a block. `isShortRun` says
  /// that the whole run has fewer than foldLanes rows.
  void addRows(WideColumns columns, std::size_t target, std::size_t count, bool isShortRun);
  /// Adds one block of runs, of `count` rows each. Row i of every run goes to `firstTarget` + i.
  void addRuns(WideColumns columns, std::size_t firstTarget, std::size_t count, std::size_t runs);
  /// Adds the totals of the rows that follow those seen so far.
  void add(const Totals &later);

  /// Writes each target's result, not yet rounded to its type. Throws Error for the minimum or
  /// maximum of no rows, and for a total that fails a check.
  void finish(WideColumns columns, TotalChecks checks) const;
  /// Finishes totals that have a single target, and rounds each result to its own precision.
  [[nodiscard]] std::vector<Value> finish(TotalChecks checks) const;

  /// The number of rows that each target has received. The caller keeps this up to date.
  std::uint64_t rows = 0;

private:
  template <class Self, class Action>
  static void forEachRule(Self &totals, Action action);
  void checkFinite(WideColumns columns) const;

  Reduction reduction = Reduction::Sum;
  std::span<const Variable> results;
  std::size_t targets = 0;
  /// The totals, port after port: the `value` cells of all targets, and then their `extra` cells.
  std::vector<Cell> cells;
};

} // namespace rpn
