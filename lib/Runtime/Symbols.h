// All that JIT code can call: the runtime, and the C library's mathematics.
#pragma once

#include <cstdint>
#include <string_view>

namespace rpn {

template <class Signature>
std::uintptr_t addressOf(Signature *function) {
  return reinterpret_cast<std::uintptr_t>(function);
}

/// Gives the address of the function `name`, or 0 if there is none.
std::uintptr_t findRuntimeSymbol(std::string_view name);

} // namespace rpn
