// Compiling a module of any size with LLVM, part by part.
#pragma once

#include "Driver/CodeRequest.h"

namespace rpn {

/// Nobody wants the code any more.
struct Abandoned : std::exception {};

/// Throws Abandoned or Error, and NoLLVM among those.
std::string generateCode(const CodeRequest &request, CodeFormat format);

} // namespace rpn
