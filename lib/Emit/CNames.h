// Which names C, C++ and the C library have a claim on.
#pragma once

#include <string_view>

namespace rpn {

bool isCIdentifier(std::string_view name);
/// Whether it cannot even be a parameter's name: a keyword, or a type or macro that we rely on.
bool isCWord(std::string_view name);
/// Whether it cannot be exported, for the language, the C library or our own runtime has it.
bool isReservedInC(std::string_view name);
/// Whether a standard header declares it as a type or an enumerator. It is free as a symbol, but C
/// code cannot declare a function by it.
bool isDeclaredByCHeaders(std::string_view name);
/// False only for a name that is no word of C, and that no standard header defines as a constant or
/// other macro without arguments: a single letter, or small letters and digits.
bool mayBeCMacro(std::string_view name);

} // namespace rpn
