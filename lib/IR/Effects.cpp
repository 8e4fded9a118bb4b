#include "IR/Effects.h"

#include "IR/ControlFlow.h"

namespace rpn {

static constexpr unsigned longestShallowChain = 8;

static Effects ownEffects(const Function &function, bool wraps) {
  Effects effects;
  effects.callsExterns = function.isExtern();
  effects.isObservable = function.kind == Function::Kind::Extern;
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    effects.fails |= hasCheck(node.op, wraps) || node.op == Op::NewArray ||
                     node.op == Op::Element || node.op == Op::SetElement || node.op == Op::Step ||
                     node.op == Op::CheckFinite || node.op == Op::HeapFrame;
    effects.isObservable |= node.op == Op::Print;
    effects.usesArrays |= isArray(node.type);
    effects.loops |= closesLoop(node, id);
    effects.callsLibrary |= !node.info().libraryFunction.empty();
  }
  return effects;
}

/// Adds what a callee does to its caller, and tells whether that was news.
static bool inherit(Effects &caller, const Effects &callee) {
  bool changed = false;
  for (const auto effect : {&Effects::fails, &Effects::isObservable, &Effects::callsExterns,
                            &Effects::usesArrays, &Effects::loops, &Effects::callsLibrary}) {
    changed |= callee.*effect && !(caller.*effect);
    caller.*effect |= callee.*effect;
  }
  return changed;
}

IndexVector<FunctionId, bool> findReachable(const Module &module, std::vector<FunctionId> roots) {
  IndexVector<FunctionId, bool> reached(module.functions.size());
  while (!roots.empty()) {
    const FunctionId id = roots.back();
    roots.pop_back();
    if (reached[id])
      continue;
    reached[id] = true;
    for (const Node &node : module.functions[id].nodes)
      if (node.op == Op::Call)
        roots.push_back(node.callee());
  }
  return reached;
}

EffectTable findEffects(const Module &module) {
  EffectTable effects;
  effects.reserve(module.functions.size());
  for (const Function &function : module.functions)
    effects.add(ownEffects(function, module.wraps));
  effects[FunctionId::Main].isReachable = true;
  if (effects.size() == 1)
    return effects;

  IndexVector<FunctionId, std::vector<FunctionId>> callers(effects.size());
  std::vector<FunctionId> changed;
  const auto reachable = findReachable(module, {FunctionId::Main});
  for (const FunctionId id : module.functions.ids()) {
    effects[id].isReachable = reachable[id];
    changed.push_back(id);
    for (const Node &node : module.functions[id].nodes)
      if (node.op == Op::Call)
        callers[node.callee()].push_back(id);
  }

  // Heights stop growing at the bound, so recursion settles there and the work stays linear.
  IndexVector<FunctionId, unsigned> heights(effects.size());
  while (!changed.empty()) {
    const FunctionId callee = changed.back();
    changed.pop_back();
    const bool addsLevel = module.functions[callee].kind == Function::Kind::Defined;
    const unsigned height = std::min(heights[callee] + (addsLevel ? 1 : 0), longestShallowChain);
    for (const FunctionId caller : callers[callee]) {
      const bool grew = height > heights[caller];
      heights[caller] = std::max(heights[caller], height);
      effects[caller].isDeep = heights[caller] == longestShallowChain;
      effects[caller].fails |= effects[caller].isDeep;
      if (inherit(effects[caller], effects[callee]) || grew)
        changed.push_back(caller);
    }
  }
  return effects;
}

} // namespace rpn
