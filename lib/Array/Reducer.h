// Reductions whose bits depend on the rows and their positions alone, whichever engine computes
// them and however the work is shared.
//
// Along a run, each block of 128 rows is dealt out to 16 lanes, which take their rows in order. If
// the last rows do not fill the lanes, they take the last lanes, or in a run of fewer than 16 rows
// the first. The lanes are then halved: lane i takes in lane i + 8, then i + 4, and so on. Across
// runs, a block is the same row of 16 runs, taken in order. A kernel with a fold does just this.
//
// The blocks' partial results are then combined in order, and for a sum with compensation. So a sum
// along a run has 12 roundings in a row, where NumPy's has up to 18 and then more with the length.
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

/// Throws Error if a result has no such reduction.
void checkReduction(Reduction reduction, std::span<const Variable> results);

/// A column of wide numbers for each port of the results.
struct WideColumns {
  Cell *first;
  /// In cells, from one column to the next.
  std::size_t apart;
};

/// Which totals are errors.
struct TotalChecks {
  /// As for the program's own arithmetic.
  static TotalChecks of(const Module &module) { return {module.wraps, module.checksFinite}; }

  /// Otherwise an int must not overflow.
  bool wraps;
  /// A sum, mean or product must be finite in its result's precision.
  bool mustBeFinite;
};

/// The running reduction of each result of a program, for each of a number of targets.
class Totals {
public:
  Totals() = default;
  Totals(Reduction reduction, std::span<const Variable> results, std::size_t targets = 1);

  /// Takes in `count` partial results of a kernel for each target. The steps are from one target to
  /// the next, and from one partial result to the next of the same target.
  void addPartials(WideColumns partials, std::size_t count, std::size_t targetStep,
                   std::size_t step);
  /// Takes in rows of a run for one target, from the start of a block.
  void addRows(WideColumns columns, std::size_t target, std::size_t count, bool isShortRun);
  /// Takes in one block of runs, whose rows are for consecutive targets.
  void addRuns(WideColumns columns, std::size_t firstTarget, std::size_t count, std::size_t runs);
  /// Takes in the rows that follow these.
  void add(const Totals &later);

  /// Gives each target's result, not yet rounded to its type. Throws Error for the least or the
  /// greatest of no rows, and for what fails a check.
  void finish(WideColumns columns, TotalChecks checks) const;
  /// The same for the one target, each in its result's precision.
  [[nodiscard]] std::vector<Value> finish(TotalChecks checks) const;

  /// How many each target has had. The caller keeps count.
  std::uint64_t rows = 0;

private:
  template <class Self, class Action>
  static void forEachRule(Self &totals, Action action);
  void checkFinite(WideColumns columns) const;

  Reduction reduction = Reduction::Sum;
  std::span<const Variable> results;
  std::size_t targets = 0;
  /// For each port, the values of all targets, and then their extras.
  std::vector<Cell> cells;
};

} // namespace rpn
