#include "Table/RowReader.h"

#include "Basic/Numbers.h"
#include "Engine/Warnings.h"
#include "Table/Cells.h"
#include "Table/Records.h"

namespace rpn {

void RowReader::read(const Chunk &chunk, Rows &rows) const {
  const std::size_t width = program.header.names.size();
  RecordReader reader(chunk.text, program.header.separator);
  for (Record record; reader.next(record);) {
    if (record.unclosedQuote)
      fail(chunk, {record.unclosedQuote, 1}, Diag::Unterminated, {"quoted cell"});
    if (record.isBlank()) {
      const bool isPadded = width > 1 && record.cells.size() == width;
      rows.lines.push_back({record.text, record.ending, isPadded ? Line::Padded : Line::Blank});
      continue;
    }
    if (record.cells.size() != width)
      fail(chunk, record.cells[std::min(width, record.cells.size() - 1)], Diag::RaggedRow,
           {countOf(record.cells.size(), "cell"), width});
    for (std::size_t i = 0; i < program.columns.size(); ++i) {
      const std::string_view cell = record.cells[program.columns[i].position];
      const ValueType type = program.columns[i].param.type;
      if (!readCell(cell, type, program.decimalMark, rows.inputs))
        rejectCell(chunk, cell, i);
      if (mayRoundWholeNumbers(type) &&
          std::fabs(rows.inputs.back().f) >= static_cast<double>(largestDenseWholeOf(type)))
          [[unlikely]]
        checkLargeFloat(cell, rows.inputs.back().f, i, rows);
    }
    rows.lines.push_back({record.text, record.ending, Line::Row});
    ++rows.count;
  }
}

void RowReader::checkLargeFloat(std::string_view cell, double value, std::size_t column,
                                Rows &rows) const {
  if (!heedsWarnings(program.prepared().options()) || hasWarned[column] ||
      std::ranges::count(rows.roundedCells, column, &RoundedCell::column) != 0)
    return;
  const ValueType type = program.columns[column].param.type;
  const double rounded = convertValue(value, type).asFloat();
  if (auto number = findRoundedWhole(cell, type, rounded))
    rows.roundedCells.push_back({column, cell, std::move(*number), rounded});
}

void RowReader::warnOfRounding(const Chunk &chunk, std::span<const RoundedCell> cells) {
  for (const RoundedCell &rounded : cells) {
    if (hasWarned[rounded.column])
      continue;
    hasWarned[rounded.column] = true;
    const std::string &name = program.columns[rounded.column].param.name;
    const Diagnostic warning =
        chunk.diagnose(program.table.fileName, rounded.cell, Diag::RoundedWholeNumber,
                       {quote(name), rounded.number, formatWhole(rounded.value),
                        remedyForRounding(name, rounded.number)});
    reportWarnings(program.prepared().options(), {&warning, 1});
  }
}

void RowReader::fail(const Chunk &chunk, std::string_view part, Diag diag, DiagArgs args) const {
  throw Error({chunk.diagnose(program.table.fileName, part, diag, args)});
}

void RowReader::rejectCell(const Chunk &chunk, std::string_view cell, std::size_t column) const {
  const auto &[param, position] = program.columns[column];
  if (const char mark = markIn(cell); mark != '\0' && mark != program.decimalMark)
    fail(chunk, cell, Diag::OtherDecimalMark,
         {quote(trimCell(cell)), quote({&program.decimalMark, 1})});
  std::vector<Cell> unused;
  const ValueType wide = isComplex(param.type) ? ValueType::Complex : ValueType::Float;
  const char *wanted = param.type == ValueType::Int ? "an int"
                       : readCell(cell, wide, program.decimalMark, unused)
                           ? "within the range of a float32"
                       : isNumber(cell, program.decimalMark) ? "a real number"
                                                             : "a number";
  fail(chunk, cell, Diag::BadCell,
       {quote(trimCell(cell)), quote(program.header.names[position]), wanted});
}

} // namespace rpn
