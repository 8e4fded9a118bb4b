// The bodies of the built-ins over arrays. Each use adds a function to the module, so derivatives
// and back ends need to know nothing of them.
#pragma once

#include "IR/NodeBuilder.h"
#include "Sema/Collectives.h"

namespace rpn {

/// Adds the nodes that compute the built-in in the type `working`, and gives the last. Only interp
/// checks its arguments. The others are safe for any lengths, which lets a kernel run them once,
/// ahead of their caller's checks.
NodeId defineArrayFunction(NodeBuilder &builder, Collective::Kind kind,
                           std::span<const NodeId> arguments, Type working);

/// The checks of the lengths of the arguments, for the caller.
void checkArrayArguments(NodeBuilder &builder, Collective::Kind kind,
                         std::span<const NodeId> arguments);

} // namespace rpn
