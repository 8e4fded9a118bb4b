// From lowered Indexed RPN to machine code.
#pragma once

#include "Driver/LLVMLibrary.h"

namespace rpn {

/// Implements LLVMLibrary::compilePart().
std::string compilePart(const CodeRequest &request, const Partition &partition, unsigned part,
                        CodeFormat format, PhaseTimer &timer);

} // namespace rpn
