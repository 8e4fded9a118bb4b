// A top level that spans rows, as passes over the rows by stages that do not. Each stage is an
// ordinary module. `(cumsum(x) - mean(x)) / max(abs(x - shift(x, 1)))` becomes
//
//   pass 1   Sums      x                  gives intermediate 1
//            Minima    -abs(x - a)        gives intermediate 2; a is the input x, one row earlier
//   pass 2   Columns   x                  gives intermediate 0, which is then summed along
//            Results   (b - c / n) / -d   b, c and d are the intermediates, and n the number of
//            rows
//
// The stages of a pass take turns on each window of rows. A stage computes again whatever it needs
// of earlier ones, but for their intermediates. A column is stored whole only if it is shifted, or
// if more than one pass reads it.
#pragma once

#include "IR/Module.h"

namespace rpn {

struct RowPlan {
  /// What a stage does with its results. A greatest value is the least of its opposite, so that one
  /// pass finds both.
  enum class Use : std::uint8_t { Sums, Minima, Columns, Results };

  struct Intermediate {
    Use use;
    Type type;
    SourceRange range;
    /// A column that is to become its running sum.
    bool isSummed = false;
    /// A column that is read only in the window for which it has just been made.
    bool isTransient = false;
  };

  /// So many rows earlier. If there is an intermediate, that is the least distance, and the next
  /// intermediate the complement of the greatest.
  struct Distance {
    std::int64_t rows = 0;
    std::optional<std::size_t> intermediate{};

    bool operator==(const Distance &) const = default;
  };

  /// A parameter of a stage beyond the program's own.
  struct Feed {
    enum class Kind : std::uint8_t {
      /// An intermediate that is one number, or one that is a column.
      Total,
      Column,
      /// One of the call's own.
      Input,
      RowCount,
      /// The number of a row is the sum of these two, of which the first is one number.
      FirstRow,
      RowInWindow,
    };

    Kind kind;
    std::size_t index = 0;
    /// A column is NaN in the rows from which any of these steps leads outside.
    std::vector<Distance> shifts{};

    bool operator==(const Feed &) const = default;
  };

  struct Stage {
    Use use;
    Module module;
    std::vector<Feed> feeds{};
    /// The intermediate of each result.
    std::vector<std::size_t> gives{};
    /// For each input of the call.
    std::vector<bool> readsInput{};
    std::size_t pass = 0;
  };

  std::vector<Intermediate> intermediates;
  /// In the order of their passes, and of their turns in those. The last gives the results.
  std::vector<Stage> stages;
  /// The first node that depends on the order of the rows, if one does.
  std::optional<SourceRange> orderedAt;
};

/// Throws Error.
RowPlan planRows(const Module &module, const Source &source, std::uint64_t nodeLimit);

} // namespace rpn
