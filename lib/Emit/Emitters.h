// The back ends that write text.
#pragma once

#include "IR/Interface.h"
#include "rpn/Options.h"

namespace rpn {

/// One self-contained C11 file, with a temporary for each node. The module must be lowered.
std::string emitC(const Module &module, const Source &source, const Interface &interface,
                  const Options &options);

/// A formula as postfix source. It may bind names and print single values. Throws Error for any
/// other statement, and for a call.
std::string emitPostfix(const Module &module, const Source &source);

/// A Graphviz drawing of data flow and control flow.
std::string emitDot(const Module &module);

} // namespace rpn
