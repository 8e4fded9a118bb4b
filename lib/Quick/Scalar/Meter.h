// The instructions with which quick code counts its work; Runtime/Takeover.h says what for.
//
// A loop counts where it jumps back, and a function where it starts. No register holds a value at
// either place, so the rare call that reports disturbs nothing.
#pragma once

#include "Quick/Scalar/Operations.h"
#include "Quick/Scalar/ScalarCode.h"

namespace rpn::quick {

/// Serves one function.
class Meter {
public:
  Meter(Assembler &assembler, Operations &operations, const Function &function,
        const ScalarCode::Style &style)
      : assembler(assembler), operations(operations), function(function), style(style) {}

  /// Counts a call of a function other than the top level, if the style is metered.
  void countEntry();
  /// Counts a call of a direct top level, and tells whether the counter has run out.
  Condition countDirectCall();
  void noteLabel(NodeId id);
  /// Counts a round of the loop that `latch` closes. Gives the jump that passes over the report.
  Jump countRound(NodeId latch);

  /// Abandons the call if the function that has just returned has done so.
  void followCallee();
  /// Whether the code so far may abandon a direct call.
  [[nodiscard]] bool mayAbandon() const { return !abandonments.empty(); }
  /// Makes that code go on here, with something other than 0 in the register for an int result.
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
