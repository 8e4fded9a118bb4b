// Joins the objects of a module's parts into one, as `ld -r` would, so that no linker is needed.
#pragma once

#include <span>
#include <string>

namespace rpn {

/// Takes 64-bit little-endian ELF as LLVM writes it for us: with no section groups. Hidden symbols,
/// through which the parts call each other, become local.
std::string mergeObjects(std::span<const std::string> objects);

} // namespace rpn
