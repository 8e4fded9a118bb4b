// The text form of the IR, which Parse/IRReader.h reads back.
#pragma once

#include "IR/Module.h"

#include <functional>
#include <string>

namespace rpn {

/// The first line of every .irpn file gives this number.
inline constexpr int irFormatVersion = 1;

std::string printModule(const Module &module);
/// One node without its index: "Add %0, %1 : int".
std::string printNode(const Module &module, const Function &function, const Node &node,
                      const std::function<NodeId(NodeId)> &renumber = std::identity());
/// A name as source text would spell it: in backticks unless it is a plain ASCII name.
std::string printName(std::string_view name);
/// In double quotes, with the language's escapes.
std::string printString(std::string_view text);

} // namespace rpn
