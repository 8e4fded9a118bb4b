// The rules of the language that take a whole module to check, in whatever spelling it was read.
#pragma once

#include "IR/Module.h"

namespace rpn {

/// The module must be valid. Throws Error.
void checkRestrictions(const Module &module, const Source &source);

/// Throws Error if the top level gives an array, which no column can hold.
void checkFitsRows(const Module &module, const Source &source);

} // namespace rpn
