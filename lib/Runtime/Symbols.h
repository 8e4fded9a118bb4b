// All that JIT code can call: the runtime, and the C library's mathematics.
#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

namespace rpn {

std::vector<std::pair<std::string_view, std::uintptr_t>> runtimeSymbols();

} // namespace rpn
