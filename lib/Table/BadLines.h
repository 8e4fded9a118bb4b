// Diagnoses lines of a table that cannot be read as rows, and suggests a remedy for each.
#pragma once

#include "Table/TableProgram.h"

namespace rpn {

/// The error for `line`, a line of the chunk that is not a valid row.
Error describeBadLine(const TableProgram &program, const Chunk &chunk, std::string_view line);

/// Checks a record that has an unclosed quote, or a line break in quotes. Throws Error if the quote
/// is never closed, or seems to have swallowed rows.
void checkQuotes(const TableProgram &program, const Chunk &chunk, const Record &record);

} // namespace rpn
