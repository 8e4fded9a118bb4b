// From lowered Indexed RPN to machine code.
#pragma once

#include "Driver/LLVMPart.h"

namespace rpn {

/// As LLVMPart::compilePart().
std::string compilePart(const CodeRequest &request, const Partition &partition, unsigned part,
                        CodeFormat format, PhaseTimer &timer);

} // namespace rpn
