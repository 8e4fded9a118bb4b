// The errors for a line of a table, each with its remedy.
#pragma once

#include "Table/TableProgram.h"

namespace rpn {

/// For a line of the chunk that is no row.
Error describeBadLine(const TableProgram &program, const Chunk &chunk, std::string_view line);

/// For a record with a line break in quotes. Throws Error if the quote seems to have swallowed
/// rows.
void checkQuotes(const TableProgram &program, const Chunk &chunk, const Record &record);

} // namespace rpn
