// Compiling the routines of Runtime/Routines.h.
#pragma once

#include <string>

namespace rpn {

/// Implements LLVMLibrary::compileRoutines().
std::string compileRoutines(const std::string &target, const std::string &cpu,
                            const std::string &tableName);

} // namespace rpn
