// Calling a program as a C function that takes doubles and gives one, as operator() does.
//
// The result may also be a float32, or an int that a double holds exactly, such as a comparison.
// The code then widens it, and a caller that wants its own type narrows it again.
#pragma once

#include "Engine/PreparedProgram.h"

namespace rpn {

/// Going by its ports alone.
bool hasDirectSignature(const PreparedProgram &program);
/// Calls the code with these doubles.
Cell callDirect(void *code, const Function &main, const Cell *arguments);

} // namespace rpn
