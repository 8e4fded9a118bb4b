// Missing values in the rows of a call.
//
// Beside its columns, each row has an int in which a bit is set for each column that is missing
// there. A missing float is NaN. A value counts as missing if it is NaN and depends on a missing
// cell, so one that the program has replaced does not, and neither does a NaN from arithmetic on
// whole rows. An int cannot be NaN, so whatever depends on a missing int is missing.
#pragma once

#include "IR/Module.h"

#include <map>

namespace rpn {

/// For each port of the parameters, the bit of its column, or 0.
struct GapBits {
  /// Beyond 62 columns, the last bit stands for all the rest.
  static std::uint64_t bitOf(std::size_t column) {
    return std::uint64_t{1} << std::min<std::size_t>(column, 62);
  }

  std::vector<std::uint64_t> ofPort;
  /// Those of the ints together.
  std::uint64_t ofInts = 0;
};

/// The bits of the columns that a value depends on, by how many rows earlier it reads them. An
/// aggregate depends on none, and neither does a shift by a distance that is no literal.
using ColumnUses = std::map<std::int64_t, std::uint64_t>;

struct ModuleUses {
  /// For each port.
  std::vector<ColumnUses> ofResults;
  /// The bits that the arguments of aggregates and running sums depend on.
  std::uint64_t ofAggregates = 0;
};

/// For both of these, complex numbers must have been split.
ModuleUses findColumnUses(const Module &module, const GapBits &bits);
/// Adds the int as a last parameter, and lets aggregates and running sums leave out missing values.
bool leaveOutGaps(Module &module, const GapBits &bits);

} // namespace rpn
