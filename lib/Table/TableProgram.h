// All that is settled before the first row is read: the header, the formulas and their columns.
#pragma once

#include "Table/BoundFormula.h"

namespace rpn {

class TableProgram {
public:
  /// Reports any warnings. Throws Error.
  TableProgram(std::string_view text, const Options &options, const TableOptions &table,
               const TextStream &stream);

  [[nodiscard]] const Options &options() const { return formula.prepared().options(); }
  [[nodiscard]] bool spansRows() const {
    return formula.prepared().spansRows || (filter && filter->prepared().spansRows);
  }

  const TableOptions &table;
  const Header header;
  BoundFormula formula;
  std::optional<BoundFormula> filter;
  /// Those of the formula, and then those of the filter.
  std::vector<ColumnParam> columns;
  /// As in InputRows.
  std::size_t rowWidth = 1;
  char decimalMark = '.';

private:
  void checkGivenNames() const;
  void bindColumns();
};

} // namespace rpn
