// A top level that spans rows, as a list of stages that do not. Each stage is an ordinary module,
// and one pass over the rows. `(x - mean(x)) / max(abs(x - shift(x, 1)))` becomes
//
//   Sums      x                           gives product 0
//   Minima    -abs(x - a)                 gives product 1; a is the input x, one row earlier
//   Results   (x - b / c) / -d            b is product 0, c the number of rows, d product 1
//
// A stage computes again whatever it needs of earlier ones, but for their products. Only a running
// sum, and the shift of something costly, are stored as a column.
#pragma once

#include "IR/Module.h"

namespace rpn {

struct RowPlan {
  /// What a stage does with its results. A greatest value is the least of its opposite, so that one
  /// pass finds both.
  enum class Use : std::uint8_t { Sums, Minima, Columns, Results };

  struct Product {
    Use use;
    Type type;
    SourceRange range;
    /// A column that is to become its running sum.
    bool isSummed = false;
  };

  /// So many rows earlier. If there is a product, that is the least distance, and the next product
  /// the complement of the greatest.
  struct Distance {
    std::int64_t rows = 0;
    std::optional<std::size_t> product{};

    bool operator==(const Distance &) const = default;
  };

  /// A parameter of a stage beyond the program's own.
  struct Feed {
    enum class Kind : std::uint8_t {
      /// A product that is one number, or one that is a column.
      Total,
      Column,
      /// One of the call's own.
      Input,
      RowCount,
      /// The number of a row is the sum of these two, of which the first is one number.
      FirstRow,
      RowInPiece,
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
    /// The product of each result.
    std::vector<std::size_t> gives{};
    /// For each input of the call.
    std::vector<bool> readsInput{};
  };

  std::vector<Product> products;
  /// In the order in which they must run. The last gives the results.
  std::vector<Stage> stages;
  /// The first node that depends on the order of the rows, if one does.
  std::optional<SourceRange> orderedAt;
};

/// Complex numbers must have been split. Throws Error.
RowPlan planRows(const Module &module, const Source &source, std::uint64_t nodeLimit);

} // namespace rpn
