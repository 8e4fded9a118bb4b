// One scan of each function finds its own effects. A worklist then propagates them from callees to
// callers, along with each function's height: the longest chain of calls below it, not counting
// externs and pieces. A function is deep if its height reaches `longestShallowChain`, as that of
// every recursive function does.
#include "IR/Effects.h"

#include "IR/ControlFlow.h"

#include <functional>
#include <utility>

namespace rpn {

static constexpr unsigned longestShallowChain = 8;

/// Bounds one frame: any value may be spilled, and any operand list may be passed in memory.
static std::uint64_t ownFrameCells(const Function &function) {
  constexpr std::uint64_t savedRegisters = 16;
  std::uint64_t cells = savedRegisters + function.nodes.size() + function.operandLists.size();
  for (const Node &node : function.nodes)
    cells += node.op == Op::StackFrame ? node.index() : 0;
  return cells;
}

static Effects ownEffects(const Function &function) {
  Effects effects;
  effects.frameCells = ownFrameCells(function);
  effects.callsExterns = function.isExtern();
  effects.callsHost = function.isExtern() && function.kind != Function::Kind::Native;
  effects.isObservable = function.isExtern() && function.kind != Function::Kind::PureExtern;
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    effects.fails |= node.op == Op::FailIf || node.op == Op::Step || node.op == Op::HeapFrame;
    effects.isObservable |= node.op == Op::Print;
    effects.callsHost |= node.op == Op::Print;
    effects.writesArrays |=
        node.makesArray() || node.op == Op::SetElement || node.op == Op::Keep ||
        (node.op == Op::Release && isArray(function.nodes[node.operand(0)].type));
    effects.loops |= closesLoop(node, id);
    effects.loopsFreely |= closesLoop(node, id) && !node.isProven;
    effects.callsLibrary |= usesLibrary(node.op);
    effects.hasFloat32 |= node.type == Type::Float32 || node.type == Type::Float32Array;
  }
  return effects;
}

/// Adds a callee's effects to its caller's. Returns whether those have changed.
static bool inherit(Effects &caller, const Effects &callee) {
  bool changed = false;
  for (const auto effect :
       {&Effects::fails, &Effects::isObservable, &Effects::callsExterns, &Effects::callsHost,
        &Effects::writesArrays, &Effects::loops, &Effects::loopsFreely, &Effects::callsLibrary}) {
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

std::size_t countReachableNodes(const Module &module, const EffectTable &effects) {
  std::size_t nodes = 0;
  for (const FunctionId id : module.functions.ids())
    nodes += effects[id].isReachable ? module.functions[id].nodes.size() : 0;
  return nodes;
}

std::vector<FunctionId> listCalleesFirst(const Module &module) {
  if (module.functions.size() == 1)
    return {FunctionId::Main};
  const auto isReachable = findReachable(module, {FunctionId::Main});
  IndexVector<FunctionId, std::vector<FunctionId>> callers(isReachable.size());
  IndexVector<FunctionId, std::size_t> unlistedCalls(isReachable.size());
  std::vector<FunctionId> list;
  for (const FunctionId id : module.functions.ids()) {
    if (!isReachable[id])
      continue;
    for (const Node &node : module.functions[id].nodes) {
      if (node.op != Op::Call)
        continue;
      callers[node.callee()].push_back(id);
      ++unlistedCalls[id];
    }
    if (unlistedCalls[id] == 0)
      list.push_back(id);
  }
  for (std::size_t i = 0; i < list.size(); ++i)
    for (const FunctionId caller : callers[list[i]])
      if (--unlistedCalls[caller] == 0)
        list.push_back(caller);
  return list;
}

/// Adds to each shallow function's frame the frames of its largest chain of callees. Deep functions
/// check the stack when they call each other, but a compiler may inline any of them into one frame.
/// So each is given the sum of all deep frames, plus the largest shallow chain.
static void addCalleeFrames(const Module &module, const IndexVector<FunctionId, unsigned> &heights,
                            EffectTable &effects) {
  std::vector<FunctionId> calleesFirst;
  for (const FunctionId id : module.functions.ids())
    calleesFirst.push_back(id);
  // A piece has the height of the function that it was cut from, and comes after it in the module.
  std::ranges::sort(calleesFirst, [&](FunctionId a, FunctionId b) {
    return heights[a] != heights[b] ? heights[a] < heights[b] : a > b;
  });
  std::uint64_t allDeep = 0;
  std::uint64_t largestShallow = 0;
  for (const FunctionId id : calleesFirst) {
    Effects &own = effects[id];
    if (own.isDeep) {
      allDeep += own.frameCells;
      continue;
    }
    std::uint64_t below = 0;
    for (const Node &node : module.functions[id].nodes)
      if (node.op == Op::Call)
        below = std::max(below, effects[node.callee()].frameCells);
    own.frameCells += below;
    largestShallow = std::max(largestShallow, own.frameCells);
  }
  for (Effects &each : effects)
    each.frameCells = each.isDeep ? allDeep + largestShallow : each.frameCells;
}

bool callsOnlyExterns(const Module &module) {
  return std::all_of(module.functions.begin() + 1, module.functions.end(),
                     std::mem_fn(&Function::isExtern));
}

static void inheritFromExterns(const Function &main, EffectTable &effects) {
  std::uint64_t below = 0;
  for (const Node &node : main.nodes) {
    if (node.op != Op::Call || std::exchange(effects[node.callee()].isReachable, true))
      continue;
    inherit(effects[FunctionId::Main], effects[node.callee()]);
    below = std::max(below, effects[node.callee()].frameCells);
  }
  effects[FunctionId::Main].frameCells += below;
}

EffectTable findEffects(const Module &module) {
  EffectTable effects;
  effects.reserve(module.functions.size());
  for (const Function &function : module.functions)
    effects.add(ownEffects(function));
  effects[FunctionId::Main].isReachable = true;
  if (effects.size() == 1)
    return effects;
  if (callsOnlyExterns(module)) {
    inheritFromExterns(module.main(), effects);
    return effects;
  }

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
  addCalleeFrames(module, heights, effects);
  return effects;
}

} // namespace rpn
