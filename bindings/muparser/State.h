// A parser's compiled formula, and the ways of running it.
//
// The host's variables are the program's parameters. Eval() jumps to a function that is made for
// their count: it loads each from its address into a register, and jumps on to the machine code.
// Once a callback may have run, the code loads a variable itself; see Callbacks.h.
#pragma once

#include "Callbacks.h"
#include "Definitions.h"

namespace rpn_muparser {

class HostDialect;

struct State {
  /// Keeps the parser's `evaluate` pointed at what evaluates the current formula.
  State(mu::ParserBase &parser, Definitions definitions);

  /// The marks that hold for every parser.
  static NumberMarks marks();

  /// Gives the definitions, and has the next evaluation compile the formula again.
  Definitions &change();
  /// Leaves the results in `results`, and gives the last.
  double evaluateAll();
  void evaluateRows(double *lastResults, std::size_t count);
  const mu::varmap_type &findUsedVariables();

  std::optional<rpn::Program> program;
  /// The address of each parameter.
  std::vector<double *> inputs;
  Callbacks callbacks;
  /// The formula's own, and then the value of each of `assigned`.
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
  /// muparser reads the formula again for each call in bulk mode and after GetUsedVar(). That shows
  /// only if a callback is called as it does so, and only then do we compile again.
  bool hasFoldedCallback = false;
  /// Whether the next Eval() is one in which muparser would read the formula.
  bool isFirstEvaluation = true;
};

} // namespace rpn_muparser
