// Linking an object file into this process.
#pragma once

#include "Driver/LLVMPart.h"

namespace rpn {

/// As LLVMPart::link().
LinkedObject linkObject(std::string_view object, std::string_view symbol,
                        const LinkServices &services);

} // namespace rpn
