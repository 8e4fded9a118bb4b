// Which names are reserved by C, C++ and the C library.
#pragma once

#include <string_view>

namespace rpn {

bool isCIdentifier(std::string_view name);
/// Whether even a parameter cannot have this name: a keyword, or a type or macro that we rely on.
bool isCWord(std::string_view name);
/// Whether the name cannot be exported, because the language, the C library or our runtime uses it.
bool isReservedInC(std::string_view name);
/// Whether a standard header declares the name as a type or an enumerator. The linker symbol is
/// free, but C code cannot declare a function of that name.
bool isDeclaredByCHeaders(std::string_view name);
/// Whether a standard header may define the name as an object-like macro. False only for a single
/// letter, or for lower-case letters and digits: isCWord() covers the macros of those forms.
bool mayBeCMacro(std::string_view name);

} // namespace rpn
