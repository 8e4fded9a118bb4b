// Parses the text of a chunk into the numbers that a program takes, and classifies its lines.
#pragma once

#include "Table/Rows.h"
#include "Table/TableProgram.h"

namespace rpn {

/// May run on any thread. Stops at the first line that would be wrong anywhere in the table, and
/// sets Rows::error; Review judges the other lines. `storage` only lends its memory.
Rows readRows(const TableProgram &program, const Chunk &chunk, std::vector<Line> storage = {});

} // namespace rpn
