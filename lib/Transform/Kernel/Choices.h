// If-conversion. A *choice* is a conditional whose value a Select could give.
#pragma once

#include "IR/ControlFlow.h"
#include "Transform/Rewriter.h"

#include <map>

namespace rpn {

using Choice = ControlFlow::Conditional;

/// The function's choices, keyed by join. Only the join loads a choice's variable, and every path
/// to the join goes through one of the two stores.
std::map<NodeId, Choice> findChoices(const Function &function);

/// Adds the Select that replaces a choice. The values of the condition and of both arms must have
/// been copied, and still be in scope.
NodeId addSelect(Rewriter &rewriter, const Choice &choice);

/// Replaces each choice whose arms are short and pure by both arms and a Select. Vector code would
/// run both arms anyway, but under masks. The function must be lowered.
Function flattenChoices(const Function &function);

} // namespace rpn
