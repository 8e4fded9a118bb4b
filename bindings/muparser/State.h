// A parser's compiled formula, and the ways of running it.
//
// The host's variables are the program's parameters. Eval() jumps to a function that is made for
// their count: it loads each from its address into a register, and jumps on to the machine code.
#pragma once

#include "Callbacks.h"
#include "Definitions.h"

namespace mu::detail {

struct State {
  using Evaluator = double (*)(State &);

  /// Keeps `entry` pointed at what evaluates the current formula.
  State(Evaluator &entry, Definitions definitions);

  /// Gives the definitions, and has the next evaluation compile the formula again.
  Definitions &change();
  /// These three compile the formula if need be.
  void prepare();
  /// Leaves the results in `results`, and gives the last.
  double evaluateAll(std::size_t row = 0);
  void evaluateRows(double *lastResults, std::size_t count);

  std::optional<rpn::Program> program;
  /// Of the parameters.
  std::vector<double *> inputs;
  Callbacks callbacks;
  /// The formula's own, and then the value of each of `assigned`.
  std::vector<double> results;
  std::size_t resultCount = 0;
  std::vector<double *> assigned;
  std::vector<double> arguments;
  Definitions definitions;
  varmap_type usedVariables;

private:
  [[nodiscard]] bool fitsKernel(const double *lastResults, std::size_t count) const;

  Evaluator &entry;
  bool isCurrent = false;
};

} // namespace mu::detail
