// Cutting the rows of a call so that the columns of its stages are plain views.
//
// A shifted column is a view of another, and NaN at one end. In each window it is wholly the one or
// the other. For `shift(x, 1)` over 5 rows:
//
//   row 0       the scalar NaN
//   rows 1..4   x[0..3]
#pragma once

#include "Array/Call.h"

#include <utility>

namespace rpn {

/// The rows in which a shifted column has values, and how many rows earlier it finds them.
struct Reach {
  explicit Reach(std::size_t rows) : rows(static_cast<std::ptrdiff_t>(rows)), end(this->rows) {}

  /// What the column is a view of is itself shifted.
  void shiftBy(std::int64_t more);
  [[nodiscard]] bool holds(std::size_t row) const {
    return std::cmp_greater_equal(row, first) && std::cmp_less(row, end);
  }

  std::ptrdiff_t rows;
  std::ptrdiff_t first = 0;
  std::ptrdiff_t end;
  std::ptrdiff_t distance = 0;
};

/// The first row of each window, and then the number of rows. No window is longer than
/// `windowRows`.
std::vector<std::size_t> findCuts(std::size_t rows, std::size_t windowRows,
                                  std::span<const Reach> reaches);

/// So many rows of an array of at most one dimension.
ArrayView rowsOf(const ArrayView &array, std::ptrdiff_t first, std::span<const std::size_t> shape);

} // namespace rpn
