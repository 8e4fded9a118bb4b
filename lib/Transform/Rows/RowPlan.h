// Divides a top level that spans rows into stages that do not, and groups those into row passes.
// Each stage is an ordinary module. `(cumsum(x) - mean(x)) / max(abs(x - shift(x, 1)))` becomes
//
//   pass 1   Sums      x                  gives intermediate 1
//            Minima    -abs(x - a)        gives intermediate 2; a is the input x, one row earlier
//   pass 2   Columns   x                  gives intermediate 0, which becomes its running sum
//            Results   (b - c / n) / -d   b, c and d are intermediates 0 to 2; n is the row count
//
// The stages of a row pass take turns on each window. Only intermediates go from stage to stage: a
// stage recomputes any other value that it needs. A column is stored whole only if it is shifted,
// or if more than one row pass reads it.
#pragma once

#include "IR/Module.h"

namespace rpn {

struct RowPlan {
  /// What is done with a stage's results. A maximum is found as the minimum of the opposite values,
  /// so that one stage finds both minima and maxima.
  enum class Use : std::uint8_t { Sums, Minima, Columns, Results };

  struct Intermediate {
    Use use;
    Type type;
    SourceRange range;
    /// Set for a column that is replaced by its running sum.
    bool isSummed = false;
    /// Set for a column that is read only in the window that computes it, and so is not kept whole.
    bool isTransient = false;
  };

  /// How many rows earlier a shift reads. A literal distance is in `rows`. For a computed one,
  /// `intermediate` holds its minimum over all rows, and the next intermediate the bitwise
  /// complement of its maximum, so that the call can check that they agree.
  struct Distance {
    std::int64_t rows = 0;
    std::optional<std::size_t> intermediate{};

    bool operator==(const Distance &) const = default;
  };

  /// A parameter of a stage beyond the program's own.
  struct Feed {
    enum class Kind : std::uint8_t {
      /// An intermediate: a total, which is one number, or a column.
      Total,
      Column,
      /// An input of the call, read with `shifts`.
      Input,
      RowCount,
      /// A row's number is the sum of these two. FirstRow is the same for a whole window.
      FirstRow,
      RowInWindow,
    };

    Kind kind;
    std::size_t index = 0;
    /// The shifts of a Column or an Input, outermost first. The feed is NaN in a row if any of
    /// them, applied in turn, leads outside the rows of the call.
    std::vector<Distance> shifts{};

    bool operator==(const Feed &) const = default;
  };

  struct Stage {
    Use use;
    Module module;
    std::vector<Feed> feeds{};
    /// The intermediate of each result.
    std::vector<std::size_t> gives{};
    /// Whether the stage reads each input of the call, other than through a feed.
    std::vector<bool> readsInput{};
    std::size_t pass = 0;
  };

  std::vector<Intermediate> intermediates;
  /// The stages by row pass, and within each in the order of their turns. The last gives the
  /// results.
  std::vector<Stage> stages;
  /// The source range of the first node that depends on the order of the rows, if any does.
  std::optional<SourceRange> orderedAt;
};

/// Throws Error.
RowPlan planRows(const Module &module, const Source &source, std::uint64_t nodeLimit);

} // namespace rpn
