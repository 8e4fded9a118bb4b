// Runs a program that spans rows over a table. The text is read at most twice, however many stages
// there are: once to spool the numbers that the program uses into a temporary file, and once to
// append the results to the lines.
#pragma once

#include "Table/Batches.h"
#include "Table/Spool.h"

namespace rpn {

/// `stream` reads from `input`, and is at its start. Nothing is written unless all rows succeed.
/// Throws Error.
void mapSpooled(const TableProgram &program, Rereader &input, TextStream &stream, SharedPoll &poll,
                const TableWriter &write);

} // namespace rpn
