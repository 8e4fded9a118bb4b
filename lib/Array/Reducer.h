// Sums, means and extremes whose bits depend on the rows alone, however the work is shared.
#pragma once

#include "IR/Evaluate.h"
#include "rpn/Column.h"

namespace rpn {

class Reducer {
public:
  Reducer(Reduction reduction, Type type) : reduction(reduction), type(type) {}

  void add(std::span<const Cell> values);
  /// Takes in the rows that follow this reducer's.
  void add(const Reducer &later);
  /// Throws Error for the least or greatest of no rows, and unless `wraps` for a sum that
  /// overflows.
  [[nodiscard]] Value finish(bool wraps) const;

private:
  void addToSum(double value);
  void addToExtreme(std::span<const Cell> values);

  Reduction reduction;
  Type type;
  std::uint64_t count = 0;
  __int128 intSum = 0;
  double sum = 0;
  /// What rounding has taken from `sum`.
  double lost = 0;
  std::optional<Cell> extreme;
};

} // namespace rpn
