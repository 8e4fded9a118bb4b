// A program, or the condition of --where, whose parameters are bound to columns and given values.
#pragma once

#include "Array/Call.h"
#include "Basic/Arena.h"
#include "Table/Header.h"

namespace rpn {

/// A parameter that takes its values from a column.
struct ColumnParam {
  std::string name;
  /// The index of its field in a record.
  std::size_t position;
  FieldFormat format;
};

/// The parsed inputs of consecutive rows. A row has `width` cells: the value of each ColumnParam in
/// its wide form (see wideElementOf()), and then the row's gap bits (see Transform/Rows/Gaps.h).
struct InputRows {
  /// An extra gap bit: the formula failed in a row with a missing int, so the row has no results.
  static constexpr std::int64_t failed = INT64_MIN;

  [[nodiscard]] std::int64_t &gapsOf(std::size_t row) const {
    return cells[(row + 1) * width - 1].i;
  }

  Cell *cells;
  std::size_t width;
  std::size_t count;
};

class BoundFormula {
public:
  /// Compiles the text and reports its warnings. Throws Error.
  BoundFormula(std::string_view text, const Options &options, const Header &header);

  /// The names that the text needs columns for, as far as they can be told without the header.
  static std::vector<std::string> guessColumnNames(std::string_view text, Options options,
                                                   const TableOptions &table);
  /// Finds the column of each parameter that has no given value, and appends it to `columns`.
  /// Throws Error.
  void bind(std::vector<ColumnParam> &columns);

  [[nodiscard]] const PreparedProgram &prepared() const { return executable->program; }
  [[nodiscard]] std::size_t resultPorts() const { return prepared().module.main().results.size(); }
  [[nodiscard]] const ModuleUses &uses() const;
  /// Whether the formula uses no column, for no apparent reason. That deserves a warning.
  [[nodiscard]] bool ignoresColumns() const;

  /// Builds a single-threaded Call over `count` rows from `first`, and passes it to `action`.
  /// `results` holds a wide column for each result, one after the other, each with room for all of
  /// `rows`. The cells of both may be null if the call is only planned. With `skipsGaps`,
  /// aggregates leave out missing values.
  void withCall(InputRows rows, std::size_t first, std::size_t count, Cell *results, bool skipsGaps,
                const std::function<void(Call)> &action) const;

  GapBits gapBits;

private:
  /// Converts a given value to its parameter's type. Any warning of rounding is given here, once,
  /// rather than for each chunk.
  Value convertGiven(std::size_t position, Value given);
  Value arrayOfOne(const Value &number);

  const Header &header;
  std::shared_ptr<Input> input;
  std::unique_ptr<Executable> executable;
  bool usesColumn = false;
  /// The cell of an input row at which this formula's columns start.
  std::size_t firstPort = 0;
  /// For each parameter, its given value converted to its type, or nullopt if it is a column.
  std::vector<std::optional<Value>> values;
  /// Holds the arrays among `values` that had to be converted.
  Arena arena;
  Lazy<ModuleUses> lazyUses;
  Lazy<std::unique_ptr<Executable>> skippingGaps;
};

} // namespace rpn
