// A parser's compiled formula, and the ways of running it.
//
// The host's variables are the program's parameters. If the program has one result and few
// parameters, Eval() jumps to a function specialised for their number. That loads each variable
// into a register, and jumps on to the machine code. A variable that is read after a callback may
// have run is not a parameter: the code loads it itself. See Callbacks.h.
#pragma once

#include "Callbacks.h"
#include "Definitions.h"

namespace rpn_muparser {

class HostDialect;

struct State {
  /// The state keeps `parser.evaluate` pointing to the right function for the current formula.
  State(mu::ParserBase &parser, Definitions definitions);

  /// The decimal and thousands marks, which all parsers share.
  static NumberMarks marks();

  /// Returns the definitions to be changed, and makes the next evaluation recompile the formula.
  Definitions &change();
  /// Leaves the results in `results`, and gives the last.
  double evaluateAll();
  void evaluateRows(double *lastResults, std::size_t count);
  const mu::varmap_type &findUsedVariables();

  std::optional<rpn::Program> program;
  /// The address of each parameter.
  std::vector<double *> inputs;
  Callbacks callbacks;
  /// The formula's results, followed by the new value of each variable in `assigned`.
  std::vector<double> results;
  std::size_t resultCount = 0;
  std::vector<double *> assigned;
  std::vector<double> arguments;
  Definitions definitions;

private:
  /// Compiles the formula if it has changed.
  void prepare();
  HostDialect makeDialect(Callbacks &target, bool allowsUndefined);
  void tellOfVariable(int begin, int end);
  double evaluateRow(std::size_t row);
  [[nodiscard]] bool fitsKernel(const double *lastResults, std::size_t count) const;

  mu::ParserBase &parser;
  mu::varmap_type usedVariables;
  bool isCurrent = false;
  /// A callback was folded while the formula was compiled. muparser parses the formula again for
  /// each call in bulk mode and after GetUsedVar(). The host can notice that only through such a
  /// callback, so only then do we compile again.
  bool hasFoldedCallback = false;
  /// Whether the next Eval() is one in which muparser would parse the formula.
  bool isFirstEvaluation = true;
};

} // namespace rpn_muparser
