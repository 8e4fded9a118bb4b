// The rules of the language that can be checked only on a whole module, whatever its syntax was.
#pragma once

#include "IR/Module.h"

namespace rpn {

/// The module must be valid. Throws Error.
void checkRestrictions(const Module &module, const Source &source);

/// Throws Error if the top level gives an array, which no column can hold.
void checkFitsRows(const Module &module, const Source &source);

} // namespace rpn
