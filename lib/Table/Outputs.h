// A formula's results for a range of rows: which of them are missing, which rows a filter keeps,
// and the reductions.
#pragma once

#include "Table/Rows.h"

namespace rpn {

struct Outputs {
  /// `results` belongs to the rows from `first` on. Unless `hasGaps` is set, no result is missing.
  Outputs(const BoundFormula &formula, std::vector<Cell> results, InputRows rows, std::size_t first,
          bool hasGaps);

  [[nodiscard]] bool isMissing(std::size_t result, std::size_t row) const {
    return !missing.empty() && missing[result * count + row];
  }
  /// Whether a condition of --where holds in this row. A missing result counts as false.
  [[nodiscard]] bool holds(std::size_t row) const {
    return !isMissing(0, row) &&
           (variables[0].type == ValueType::Int ? cells[row].i != 0 : cells[row].f != 0);
  }

  std::span<const Variable> variables;
  /// A wide column for each result, one after the other.
  std::vector<Cell> cells;
  std::size_t count;

private:
  std::vector<bool> missing;
};

inline bool allHold(std::span<const Outputs> conditions, std::size_t row) {
  return std::ranges::all_of(conditions, [&](const Outputs &each) { return each.holds(row); });
}

/// The reductions of each result over the rows in which it is not missing.
class Summary {
public:
  Summary() = default;
  Summary(std::span<const Reduction> reductions, std::span<const Variable> results);
  Summary(std::span<const Reduction> reductions, const Outputs &outputs);

  /// Merges in the summary of the rows that follow this one's.
  void add(const Summary &later);
  /// A line for each reduction and result. Throws Error.
  [[nodiscard]] std::string text(TotalChecks checks) const;
  /// Says how many rows were left out, if any were.
  [[nodiscard]] std::optional<Diagnostic> note() const;

private:
  std::span<const Reduction> reductions;
  std::span<const Variable> results;
  /// One for each reduction and result, at `reduction * results.size() + result`.
  std::vector<Totals> totals;
  std::uint64_t rows = 0;
};

} // namespace rpn
