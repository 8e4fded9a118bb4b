// Warns of expression statements whose value is unused, as in `fn twice(x) { 2 * x }`.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/Module.h"

namespace rpn {

/// A statement that calls a function may be there for its effects. Those are known only when all
/// functions have been read, so the statements are collected until then.
class UnusedValues {
public:
  enum class Place : std::uint8_t { Function, Block, TopLevel };
  struct Statement {
    SourceRange range;
    Place place;
    std::vector<FunctionId> callees;
  };

  /// The statement's nodes are those of `function` from `first` up to `end`.
  void add(SourceRange range, Place place, const Function &function, NodeId first, NodeId end);
  void report(const Module &module, DiagnosticList &diagnostics) const;

private:
  std::vector<Statement> statements;
};

} // namespace rpn
