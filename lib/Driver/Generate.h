// Compiling a module of any size with LLVM, part by part.
#pragma once

#include "Driver/CodeRequest.h"

namespace rpn {

/// Thrown when CodeRequest::isAbandoned says that the code is no longer wanted.
struct Abandoned : std::exception {};

/// Throws Abandoned, or Error, which may be a NoLLVM.
std::string generateCode(const CodeRequest &request, CodeFormat format);

} // namespace rpn
