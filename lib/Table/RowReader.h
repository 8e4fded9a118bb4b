// From the text of a chunk to the numbers that a program takes.
#pragma once

#include "Table/Rows.h"
#include "Table/TableProgram.h"

namespace rpn {

/// For any thread. It stops at a line that is wrong wherever it stands. Only the memory of
/// `storage` is used.
Rows readRows(const TableProgram &program, const Chunk &chunk, std::vector<Line> storage = {});

} // namespace rpn
