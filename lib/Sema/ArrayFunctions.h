// The bodies of the built-ins over arrays. Each use adds an ordinary function to the module, so
// differentiation and the back ends need not know of these built-ins.
#pragma once

#include "IR/NodeBuilder.h"
#include "Sema/Collectives.h"

namespace rpn {

/// Appends the nodes that compute the built-in in the type `working`, and returns the result. Only
/// the body of interp checks its arguments. The other bodies are safe for any lengths, so a kernel
/// can hoist them ahead of their caller's checks and run them once.
NodeId defineArrayFunction(NodeBuilder &builder, Collective::Kind kind,
                           std::span<const NodeId> arguments, Type working);

/// Appends the checks of the arguments' lengths that belong in the caller rather than in the body.
void checkArrayArguments(NodeBuilder &builder, Collective::Kind kind,
                         std::span<const NodeId> arguments);

} // namespace rpn
