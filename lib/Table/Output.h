// The text that mapTable() writes.
#pragma once

#include "Array/Reducer.h"
#include "Table/RowReader.h"

namespace rpn {

/// Takes the stream up to the end of its header, and gives that with the names of the results.
std::string extendHeader(const TableProgram &program, TextStream &stream);

/// The lines of a chunk, each row with its results. `results` has a wide column for each, one after
/// the other.
std::string extendRows(const TableProgram &program, const Chunk &chunk, const Rows &rows,
                       std::span<const Cell> results);

/// A line for each result.
std::string summarize(const PreparedProgram &program, const Totals &totals);

} // namespace rpn
