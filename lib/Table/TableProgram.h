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
  /// Empty if the table is written.
  std::vector<Reduction> reductions;
  /// Those of the formula, and then those of the filters.
  std::vector<ColumnParam> columns;
  /// As in InputRows.
  std::size_t rowWidth = 1;
  char decimalMark = '.';

private:
  void checkGivenNames() const;
  void bindColumns();
};

} // namespace rpn
