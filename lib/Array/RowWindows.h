// Cutting the rows of a call into windows, within which every column of a stage is a plain view.
//
// A shifted column is a view of another column, except at one end, where it is NaN. The cuts are
// placed so that each window lies wholly in the view or wholly in the NaNs. For `shift(x, 1)` over
// 5 rows:
//
//   row 0       the scalar NaN
//   rows 1..4   x[0..3]
#pragma once

#include "Array/Call.h"

#include <utility>

namespace rpn {

/// A shifted column has values in the rows [first, end), and reads them `distance` rows earlier.
struct Reach {
  explicit Reach(std::size_t rows) : rows(static_cast<std::ptrdiff_t>(rows)), end(this->rows) {}

  /// Adds a shift that applies to the underlying column, inside the shifts added so far.
  void shiftBy(std::int64_t more);
  [[nodiscard]] bool holds(std::size_t row) const {
    return std::cmp_greater_equal(row, first) && std::cmp_less(row, end);
  }

  std::ptrdiff_t rows;
  std::ptrdiff_t first = 0;
  std::ptrdiff_t end;
  std::ptrdiff_t distance = 0;
};

/// Gives the first row of each window, followed by the number of rows. No window is longer than
/// `windowRows`.
std::vector<std::size_t> findCuts(std::size_t rows, std::size_t windowRows,
                                  std::span<const Reach> reaches);

/// A view of `shape[0]` rows, from `first` on, of an array of at most one dimension.
ArrayView rowsOf(const ArrayView &array, std::ptrdiff_t first, std::span<const std::size_t> shape);

} // namespace rpn
