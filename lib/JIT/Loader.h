// Loading object files into this process, through ORC.
#pragma once

#include "Driver/LLVMLibrary.h"

namespace rpn {

/// Implements LLVMLibrary::load().
std::unique_ptr<LoadedObject> loadObject(std::string_view object, std::string_view symbol,
                                         const LinkServices &services);

} // namespace rpn
