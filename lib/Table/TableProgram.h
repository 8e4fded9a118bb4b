// A program whose parameters are bound to the columns of a table.
#pragma once

#include "Basic/Arena.h"
#include "Engine/Executable.h"
#include "Table/Header.h"

namespace rpn {

class TableProgram {
public:
  /// A parameter that takes its values from a column.
  struct ColumnParam {
    Variable param;
    /// Among the cells of a row.
    std::size_t position;
  };

  /// Compiles the text, finds the header, and reports any warnings. Throws Error.
  TableProgram(std::string_view text, const Options &options, const TableOptions &table,
               const TextStream &stream);

  [[nodiscard]] const PreparedProgram &prepared() const { return executable->program; }

  const TableOptions &table;
  const Header header;
  std::unique_ptr<Executable> executable;
  /// In the order of the parameters.
  std::vector<ColumnParam> columns;
  /// Of those parameters together.
  std::size_t portsInARow = 0;
  /// Of the other parameters, each in its parameter's type.
  std::map<std::string, Value> values;
  char decimalMark = '.';

private:
  void checkGivenNames() const;
  void bindColumns();
  /// Warns of rounding here, lest each chunk warn of it again.
  void convertGivenValues();
  Value arrayOfOne(const Value &number);

  /// Holds the arrays among `values` that had to be converted.
  Arena arena;
};

} // namespace rpn
