// A forward, flow-insensitive dataflow analysis. It visits all functions repeatedly, until no
// further variable, parameter or array becomes active.
#include "Derive/Activity.h"

namespace rpn {
namespace {

class Propagation {
public:
  Propagation(const Module &module, Activity &activity) : module(module), activity(activity) {
    for (const Function &function : module.functions) {
      activity.nodes.emplace_back(function.nodes.size());
      params.emplace_back(function.params.size());
    }
  }

  void run() {
    // A long chain of variables or calls would take an iteration for each link. So after a few,
    // widen() makes them all active. That keeps the time linear, and the only cost is computing
    // some derivatives that are zero.
    constexpr int mostPasses = 8;
    for (int pass = 0; std::exchange(hasChanged, false); ++pass) {
      if (pass == mostPasses)
        widen();
      for (const FunctionId id : module.functions.ids())
        visit(id);
    }
  }

  IndexVector<FunctionId, std::vector<bool>> params;
  bool arrays = false;

private:
  /// Sets a flag on which nodes already visited may depend, so a change forces another iteration.
  void markActive(auto &&fact) {
    hasChanged |= !fact;
    fact = true;
  }

  void widen() {
    arrays = true;
    for (const FunctionId id : module.functions.ids()) {
      const Function &function = module.functions[id];
      for (std::size_t i = 0; id != FunctionId::Main && i < function.params.size(); ++i)
        params[id][i] = isFloat(function.params[i].type);
      for (const NodeId each : function.nodes.ids())
        if (function.nodes[each].op == Op::Var && isFloat(function.nodes[each].type))
          activity.nodes[id][each] = true;
    }
  }

  void visit(FunctionId functionId) {
    const Function &function = module.functions[functionId];
    IndexVector<NodeId, bool> &isActive = activity.nodes[functionId];
    for (const NodeId id : function.nodes.ids()) {
      const Node &node = function.nodes[id];
      const auto operands = function.operands(node);
      // An int may be the first result of an active call.
      auto carries = [&](NodeId operand) {
        return isActive[operand] && function.nodes[operand].type != Type::Int;
      };
      if (node.op == Op::Store && carries(operands[1]))
        markActive(isActive[operands[0]]);
      const bool fills = node.makesArray() || node.op == Op::SetElement || node.op == Op::ArrayOf;
      if (fills &&
          std::ranges::any_of(operands.subspan(node.op == Op::SetElement ? 1 : 0), carries))
        markActive(arrays);
      for (std::size_t i = 0; node.op == Op::Call && i < operands.size(); ++i)
        if (carries(operands[i]) && !isArray(function.nodes[operands[i]].type))
          markActive(params[node.callee()][i]);

      const bool isGiven = node.op == Op::Param && functionId == FunctionId::Main;
      if (holdsFloats(node.type) && !isGiven)
        isActive[id] = node.isAlias() ? isActive[operands[0]] : arrays;
      else if (node.op == Op::Param)
        isActive[id] = params[functionId][node.index()];
      else if (node.op == Op::Result)
        isActive[id] = isFloat(node.type) && isActive[operands[0]];
      else if (node.op == Op::Call || (isFloat(node.type) && node.op != Op::Var))
        isActive[id] = std::ranges::any_of(operands, carries);
    }
  }

  const Module &module;
  Activity &activity;
  bool hasChanged = true;
};

} // namespace

Activity::Activity(const Module &module, std::span<const std::size_t> mainParams)
    : params(module.functions.size()) {
  Propagation propagation(module, *this);
  for (const std::size_t position : mainParams) {
    propagation.params[FunctionId::Main][position] = true;
    propagation.arrays |= isArray(module.main().params[position].type);
  }
  propagation.run();
  hasArrays = propagation.arrays;
  for (const FunctionId id : module.functions.ids())
    for (std::size_t i = 0; i < module.functions[id].params.size(); ++i)
      if (propagation.params[id][i] ||
          (propagation.arrays && holdsFloats(module.functions[id].params[i].type)))
        params[id].push_back(i);
  params[FunctionId::Main].assign(mainParams.begin(), mainParams.end());
}

} // namespace rpn
