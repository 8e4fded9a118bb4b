// Compiling a module of any size with LLVM, part by part.
#pragma once

#include "Driver/CodeRequest.h"

namespace rpn {

/// Throws Error, and NoLLVM among those.
std::string generateCode(const CodeRequest &request, CodeFormat format);

} // namespace rpn
