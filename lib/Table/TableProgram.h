// All that is settled before the first row is read: the header, the formulas and their columns.
#pragma once

#include "Table/BoundFormula.h"

#include <list>

namespace rpn {

class TableProgram {
public:
  /// Reports any warnings. Throws Error.
  TableProgram(std::string_view text, const Options &options, const TableOptions &table,
               const TextStream &stream);

  [[nodiscard]] const Options &options() const { return formula.prepared().options(); }
  /// Whether `holds` is true of the prepared program of the formula, or of any filter.
  template <class Predicate>
  [[nodiscard]] bool anyFormula(Predicate holds) const {
    return holds(formula.prepared()) ||
           std::ranges::any_of(filters, holds, &BoundFormula::prepared);
  }
  [[nodiscard]] bool spansRows() const {
    return anyFormula([](const PreparedProgram &each) { return each.spansRows; });
  }

  const TableOptions &table;
  const Header header;
  BoundFormula formula;
  std::list<BoundFormula> filters;
  /// The reductions to write in place of the table, if any.
  std::vector<Reduction> reductions;
  /// The parameters that read columns: first the formula's, then each filter's.
  std::vector<ColumnParam> columns;
  /// The number of cells in a row of InputRows.
  std::size_t rowWidth = 1;
  char decimalMark = '.';

private:
  void checkGivenNames() const;
  void bindColumns();
};

} // namespace rpn
