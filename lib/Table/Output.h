// The text of the table that mapTable() writes.
#pragma once

#include "Table/Outputs.h"
#include "Table/TableProgram.h"

namespace rpn {

/// Consumes the stream up to the end of the header, and returns that text with the names of the
/// results appended.
std::string extendHeader(const TableProgram &program, TextStream &stream);

/// Returns the lines of a chunk, with the results appended to each row. `storage` only lends its
/// memory; its contents are ignored.
std::string extendRows(const TableProgram &program, const Rows &rows, const Outputs &outputs,
                       std::string storage = {});

} // namespace rpn
