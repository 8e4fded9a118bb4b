// Missing values in the rows of a call.
//
// Beside its columns, each row has an int with a bit set for each column that has a gap there. A
// missing float is NaN. A computed value counts as missing if it is NaN and depends on a gap. So a
// value that the program has put in place of a gap is not missing, and neither is a NaN from
// arithmetic in a row without gaps. An int cannot be NaN, so whatever depends on a missing int is
// missing.
#pragma once

#include "IR/Module.h"

#include <map>

namespace rpn {

/// Which bit of that int belongs to each parameter. `ofPort` has the bit of the parameter's column,
/// or 0 if the parameter is not a column.
struct GapBits {
  /// The columns after the first 62 all share the last bit.
  static std::uint64_t bitOf(std::size_t column) {
    return std::uint64_t{1} << std::min<std::size_t>(column, 62);
  }

  std::vector<std::uint64_t> ofPort;
  /// The union of the bits of all int columns.
  std::uint64_t ofInts = 0;
};

/// The bits of the columns that a value depends on, keyed by how many rows earlier it reads them.
/// An aggregate depends on no column, and neither does a shift whose distance is not a literal.
using ColumnUses = std::map<std::int64_t, std::uint64_t>;

struct ModuleUses {
  /// The columns that each result of the top level depends on.
  std::vector<ColumnUses> ofResults;
  /// The bits that the arguments of aggregates and running sums depend on.
  std::uint64_t ofAggregates = 0;
};

/// This and leaveOutGaps() need complex numbers to have been split.
ModuleUses findColumnUses(const Module &module, const GapBits &bits);
/// Adds the gap bits as a last parameter, and makes aggregates and running sums skip missing
/// values.
bool leaveOutGaps(Module &module, const GapBits &bits);

} // namespace rpn
