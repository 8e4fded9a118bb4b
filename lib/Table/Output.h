// The text of the table that mapTable() writes.
#pragma once

#include "Table/Outputs.h"
#include "Table/TableProgram.h"

namespace rpn {

/// Takes the stream up to the end of its header, and gives that with the names of the results.
std::string extendHeader(const TableProgram &program, TextStream &stream);

/// The lines of a chunk, each row with its results. Only the memory of `storage` is used.
std::string extendRows(const TableProgram &program, const Rows &rows, const Outputs &outputs,
                       std::string storage = {});

} // namespace rpn
