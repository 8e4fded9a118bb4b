// The instructions with which quick code counts its work; Runtime/Takeover.h explains why.
//
// A loop counts at its back edge, and a function at its entry. No live value is only in a register
// at either place, so the rare call that reports the work needs no extra spills.
#pragma once

#include "Quick/Scalar/Operations.h"
#include "Quick/Scalar/ScalarCode.h"

namespace rpn::quick {

/// Emits the metering code of one function.
class Meter {
public:
  Meter(Assembler &assembler, Operations &operations, const Function &function,
        const ScalarCode::Style &style)
      : assembler(assembler), operations(operations), function(function), style(style) {}

  /// Counts a call of a function other than the top level, if the style is metered.
  void countEntry();
  /// Counts a call of a direct top level. The condition holds if the counter has run out.
  Condition countDirectCall();
  void noteLabel(NodeId id);
  /// Counts a round of the loop that `latch` closes. Gives the jump that skips the report while
  /// work is left; the caller must give it a target.
  Jump countRound(NodeId latch);

  /// Follows a call: if the callee returns that it has abandoned its work, this function does too.
  void followCallee();
  /// Whether the code so far may abandon a direct call.
  [[nodiscard]] bool mayAbandon() const { return !abandonments.empty(); }
  /// Makes the jumps that abandon the call land here. They arrive with machine.intResult non-zero.
  void landAbandoned();
  /// Leaves the address of a direct function's counter in the first int argument.
  Operand locateCounter();

private:
  Jump count(NodeId id, std::size_t work);
  void abandonIfTold();

  Assembler &assembler;
  Operations &operations;
  const Function &function;
  const ScalarCode::Style &style;
  /// Operations::callCount at each label.
  IndexVector<NodeId, std::uint32_t> callsBefore;
  std::vector<Jump> abandonments;
};

} // namespace rpn::quick
