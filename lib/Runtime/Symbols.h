// All that JIT code can call: the runtime, and the C library's mathematics.
#pragma once

#include <cstdint>
#include <string_view>

namespace rpn {

/// 0 if there is no such function.
std::uintptr_t findRuntimeSymbol(std::string_view name);

} // namespace rpn
