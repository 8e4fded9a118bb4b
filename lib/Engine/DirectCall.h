// Calling a program as a C function that takes doubles and gives one, as operator() does.
//
// The result may also be a float32, or an int that a double holds exactly, such as that of a
// comparison. The code then widens it to a double, and a caller that wants the original type
// narrows it again.
#pragma once

#include "Engine/PreparedProgram.h"

namespace rpn {

/// Whether the parameters and the result suit a direct call. The program's effects may still rule
/// one out.
bool hasDirectSignature(const PreparedProgram &program);
/// Calls direct code with the doubles in `arguments`, and narrows the result to its own type.
Cell callDirect(void *code, const Function &main, const Cell *arguments);

} // namespace rpn
