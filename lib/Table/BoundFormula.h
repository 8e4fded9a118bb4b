// A program, or the condition of --where, whose parameters are bound to columns and given values.
#pragma once

#include "Array/Call.h"
#include "Basic/Arena.h"
#include "Table/Header.h"

namespace rpn {

/// A parameter that takes its values from a column.
struct ColumnParam {
  std::string name;
  /// Among the cells of a row.
  std::size_t position;
  FieldFormat format;
};

/// The numbers of consecutive rows. Each has the wide cells of every ColumnParam, and then its
/// gaps, as in Transform/Rows/Gaps.h.
struct InputRows {
  /// Among the gaps: the program has failed for want of an int, and so has no result at all.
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
  /// Appends those of its parameters that have no given value. Throws Error.
  void bind(std::vector<ColumnParam> &columns);

  [[nodiscard]] const PreparedProgram &prepared() const { return executable->program; }
  [[nodiscard]] std::size_t resultPorts() const { return prepared().module.main().results.size(); }
  [[nodiscard]] const ModuleUses &uses() const;
  /// Whether it uses no column, and has no reason not to.
  [[nodiscard]] bool ignoresColumns() const;

  /// Calls `action` with a call on one thread, of `count` rows from `first`. `results` has a wide
  /// column for each result, one after the other, with room for all the rows. Where no row is read,
  /// the cells may be null. With `skipsGaps`, aggregates leave out missing values.
  void withCall(InputRows rows, std::size_t first, std::size_t count, Cell *results, bool skipsGaps,
                const std::function<void(Call)> &action) const;

  GapBits gapBits;

private:
  /// Warns of rounding here, lest each chunk warn of it again.
  Value convertGiven(std::size_t position, Value given);
  Value arrayOfOne(const Value &number);

  const Header &header;
  std::shared_ptr<Input> input;
  std::unique_ptr<Executable> executable;
  bool usesColumn = false;
  /// Where its numbers start in a row.
  std::size_t firstPort = 0;
  /// For each parameter that is no column, in its type.
  std::vector<std::optional<Value>> values;
  /// Holds the arrays among `values` that had to be converted.
  Arena arena;
  Lazy<ModuleUses> lazyUses;
  Lazy<std::unique_ptr<Executable>> skippingGaps;
};

} // namespace rpn
