// Conditionals whose value a Select could give.
#pragma once

#include "IR/ControlFlow.h"
#include "Transform/Rewriter.h"

#include <map>

namespace rpn {

using Choice = ControlFlow::Conditional;

/// By their joins. Nothing else loads a choice's variable, and nothing reaches its join but through
/// one of its two stores.
std::map<NodeId, Choice> findChoices(const Function &function);

/// The values of the condition and of both arms must have been copied, and still be in scope.
NodeId addSelect(Rewriter &rewriter, const Choice &choice);

/// Computes both arms of each choice whose arms are short and pure, and selects. Vector code would
/// run both anyway, but under masks. The function must be lowered.
Function flattenChoices(const Function &function);

} // namespace rpn
