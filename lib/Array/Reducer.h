// Sums, means and extremes whose bits depend on the rows alone, however the work is shared.
#pragma once

#include "IR/Evaluate.h"
#include "IR/Module.h"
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

/// A reducer for each result of a program.
class Totals {
public:
  Totals() = default;
  Totals(Reduction reduction, std::span<const Port> results);

  /// `cells` has a column of so many rows for each result, one after the other.
  void add(const Cell *cells, std::size_t rows);
  /// Takes in the rows that follow these.
  void add(const Totals &later);
  /// As Reducer::finish().
  [[nodiscard]] std::vector<Value> finish(bool wraps) const;

private:
  std::vector<Reducer> reducers;
};

} // namespace rpn
