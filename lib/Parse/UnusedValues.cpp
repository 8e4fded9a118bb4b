#include "Parse/UnusedValues.h"

namespace rpn {

void UnusedValues::add(SourceRange range, Place place, const Function &function, NodeId first,
                       NodeId end) {
  Statement &statement = statements.emplace_back(Statement{range, place, {}});
  for (NodeId id = first; id < end; ++id)
    if (function.nodes[id].op == Op::Call)
      statement.callees.push_back(function.nodes[id].callee());
}

/// For each function, whether a call of it may print, reach the host or write to a caller's array.
static IndexVector<FunctionId, bool> findFunctionsWithEffects(const Module &module) {
  IndexVector<FunctionId, bool> hasEffects(module.functions.size());
  IndexVector<FunctionId, std::vector<FunctionId>> callers(module.functions.size());
  std::vector<FunctionId> found;
  for (const FunctionId id : module.functions.ids()) {
    const Function &function = module.functions[id];
    bool acts = function.isExtern();
    const bool takesArrays =
        std::ranges::any_of(function.params, [](const Port &param) { return isArray(param.type); });
    for (const Node &node : function.nodes) {
      acts |= node.op == Op::Print || (node.op == Op::SetElement && takesArrays);
      if (node.op == Op::Call)
        callers[node.callee()].push_back(id);
    }
    if (acts)
      found.push_back(id);
  }
  while (!found.empty()) {
    const FunctionId id = found.back();
    found.pop_back();
    if (!hasEffects[id])
      found.insert(found.end(), callers[id].begin(), callers[id].end());
    hasEffects[id] = true;
  }
  return hasEffects;
}

void UnusedValues::report(const Module &module, DiagnosticList &diagnostics) const {
  if (statements.empty() || diagnostics.hasErrors())
    return;
  const IndexVector<FunctionId, bool> hasEffects = findFunctionsWithEffects(module);
  for (const auto &[range, place, callees] : statements) {
    if (std::ranges::any_of(callees, [&](FunctionId id) { return hasEffects[id]; }))
      continue;
    diagnostics.warn(
        range, Diag::UnusedValue,
        {place == Place::Function ? "to give it to the caller, write 'return' before it"
         : place == Place::Block
             ? "a block has no value, so assign it, print it, or choose with 'c ? a : b'"
             : "to make it a result, write 'out name =' before it"});
  }
}

} // namespace rpn
