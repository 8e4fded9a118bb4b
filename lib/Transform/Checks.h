// The run-time checks of the language, as the FailIf nodes that lowering puts around a node.
#pragma once

#include "IR/Effects.h"
#include "Transform/Rewriter.h"
#include "rpn/Options.h"

namespace rpn {

class Checks {
public:
  Checks(const Module &module, const Limits &limits);

  /// Whether the node needs any check.
  [[nodiscard]] bool guard(const Node &node) const {
    if (node.isProven)
      return false;
    // In Ops.def, only operations that give an int have checks.
    return (node.type == Type::Int && hasCheck(node.op, module.wraps)) || node.makesArray() ||
           node.op == Op::Element || node.op == Op::SetElement || node.op == Op::RaiseIf ||
           callsDeep(node) || (module.checksFinite && mustBeFinite(node));
  }
  /// These two add the checks that go before and after the copy of the old node `id`.
  void addBefore(Rewriter &rewriter, NodeId id) const;
  void addAfter(Rewriter &rewriter, NodeId id) const;

private:
  [[nodiscard]] bool callsDeep(const Node &node) const {
    return node.op == Op::Call && effects[node.callee()].isDeep;
  }
  [[nodiscard]] bool mustBeFinite(const Node &node) const;

  const Module &module;
  const Limits &limits;
  /// Empty if the top level is the module's only function.
  EffectTable effects;
};

} // namespace rpn
