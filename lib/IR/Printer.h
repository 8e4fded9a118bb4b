// The text form of the IR, which Parse/IRReader.cpp reads back.
//
// A module at the source level prints in the released format. At any other level, the first line
// ends in `lowered`, and the text also shows what lowering adds. Such text is only for rpn-opt, and
// may change in any release.
#pragma once

#include "IR/Module.h"

#include <functional>
#include <string>

namespace rpn {

/// The newest version of the format. A file's first line gives the oldest version that can express
/// its module.
inline constexpr int irFormatVersion = 2;
/// Version 1 marks a derivative by this prefix of its name. Version 2 writes `derived fn` instead.
inline constexpr std::string_view version1DerivativePrefix = "∂";

std::string printModule(const Module &module);
/// One node without its index: "Add %0, %1 : int".
std::string printNode(const Module &module, const Function &function, const Node &node,
                      const std::function<NodeId(NodeId)> &renumber = std::identity());
/// The word after the type of a port that has been split.
std::string_view nameOf(Port::Part part);
/// A name as source text would spell it: in backticks unless it is a plain ASCII name.
std::string printName(std::string_view name);
/// In double quotes, with the language's escapes.
std::string printString(std::string_view text);

} // namespace rpn
