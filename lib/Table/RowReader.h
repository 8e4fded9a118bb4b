// From the text of a chunk to the numbers that a program takes.
#pragma once

#include "Table/TableProgram.h"

namespace rpn {

struct Line {
  std::string_view text;
  std::string_view ending;
  /// A blank line is no row. It is only padded, if it has the cells of one.
  enum : std::uint8_t { Row, Padded, Blank } kind;
};

/// A cell whose whole number its float parameter cannot hold.
struct RoundedCell {
  /// Among TableProgram::columns.
  std::size_t column;
  std::string_view cell;
  std::string number;
  double value;
};

/// Its views are of the chunk's text.
struct Rows {
  std::vector<Line> lines;
  /// Row after row, the wide numbers of the columns that are used.
  std::vector<Cell> inputs;
  std::size_t count = 0;
  /// The first in each column.
  std::vector<RoundedCell> roundedCells;
};

class RowReader {
public:
  explicit RowReader(const TableProgram &program)
      : program(program), hasWarned(program.columns.size()) {}

  /// For any thread. Throws Error for a bad row, and `rows` then has those before it.
  void read(const Chunk &chunk, Rows &rows) const;
  /// Warns once for each column. For the calling thread, while no chunk is being read.
  void warnOfRounding(const Chunk &chunk, std::span<const RoundedCell> cells);

private:
  void checkLargeFloat(std::string_view cell, double value, std::size_t column, Rows &rows) const;
  [[noreturn]] void fail(const Chunk &chunk, std::string_view part, Diag diag, DiagArgs args) const;
  [[noreturn]] void rejectCell(const Chunk &chunk, std::string_view cell, std::size_t column) const;

  const TableProgram &program;
  std::vector<bool> hasWarned;
};

} // namespace rpn
