// Sums, means and extremes whose bits depend on the rows alone, however the work is shared.
#pragma once

#include "Engine/Values.h"
#include "rpn/Column.h"

#include <span>
#include <vector>

namespace rpn {

/// Neumaier's compensated addition.
class CompensatedSum {
public:
  void add(double value);
  void add(const CompensatedSum &later);
  [[nodiscard]] double total() const;

private:
  double sum = 0;
  /// What rounding has taken from `sum`.
  double lost = 0;
};

/// Works on wide numbers, as Elements.h has them.
class Reducer {
public:
  /// Throws Error if the result has no such reduction.
  Reducer(Reduction reduction, const Variable &result);

  void add(std::span<const Cell> cells);
  /// Takes in the rows that follow this reducer's.
  void add(const Reducer &later);
  /// Not yet rounded to `type`. Throws Error for the least or greatest of no rows, and unless
  /// `wraps` for a sum that overflows.
  [[nodiscard]] Value finish(bool wraps) const;

  ValueType type;

private:
  [[nodiscard]] bool seeksExtreme() const {
    return reduction == Reduction::Min || reduction == Reduction::Max;
  }
  template <bool HasParts>
  void addToSums(std::span<const Cell> cells);
  void addToExtreme(std::span<const Cell> cells);

  Reduction reduction;
  std::uint64_t rows = 0;
  __int128 intSum = 0;
  CompensatedSum real;
  CompensatedSum imaginary;
  std::optional<Cell> extreme;
};

/// A reducer for each result of a program.
class Totals {
public:
  Totals() = default;
  Totals(Reduction reduction, std::span<const Variable> results);

  /// `cells` has a wide column of so many rows for each result, one after the other.
  void add(const Cell *cells, std::size_t rows);
  /// Takes in the rows that follow these.
  void add(const Totals &later);
  /// As Reducer::finish(), but single precision stays single.
  [[nodiscard]] std::vector<Value> finish(bool wraps) const;

  std::vector<Reducer> reducers;
};

} // namespace rpn
