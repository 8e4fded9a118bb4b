// The reference interpreter, which defines what a program means.
#pragma once

#include "IR/Effects.h"
#include "Interp/Frame.h"

namespace rpn {

/// Runs the top level of the execution's module, which must be lowered. Throws Error.
void interpret(Execution &execution, const EffectTable &effects, const Cell *arguments,
               Cell *results);

/// A fast path for a small formula that has one result, calls nothing and needs no context. It only
/// reads `execution`, so all threads may share one PlainFormula.
struct PlainFormula {
  static constexpr std::size_t mostNodes = 256;

  Cell operator()(const Cell *arguments) const {
    std::array<Cell, mostNodes> values; // NOLINT(*-member-init)
    const Node *end =
        runToCallOrReturn(*execution, {function, nodes, arguments, values.data(), 0}, false);
    return values[raw(function->operandLists[raw(end->fields[0])])];
  }

  Execution *execution = nullptr;
  const Function *function = nullptr;
  const Node *nodes = nullptr;
};

/// Fills Host::addedNodes. If the options have a trace, this must precede every execution.
void prepareTrace(Host &host);

} // namespace rpn
