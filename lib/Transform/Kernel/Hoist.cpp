// With a column x and a scalar a, `x * exp(-a)` becomes a prelude `exp(-a)`, which runs once, and
// the rest `x * t`. With a row x and a column y, `sin(x) * cos(y)` has a prelude for each function.
//
// A forward pass gives each pure node the variation of its operands, and the cost of computing it.
// A backward pass then finds the modules that need each node. Where one needs a costly node that
// varies less than it does itself, the node becomes a temporary; a cheap one is simply repeated.
//
// A prelude computes its nodes whether or not their arm runs. That is safe since lowering has taken
// every check out of the operations, and the checks stay where they were.
#include "Transform/Kernel/Hoist.h"

#include "IR/Effects.h"
#include "Transform/Kernel/Choices.h"

#include <bitset>

namespace rpn {
namespace {

/// Costs are rough multiples of the time of an addition.
constexpr unsigned divisionCost = 4;
constexpr unsigned functionCost = 20;

constexpr std::size_t indexOf(Variation variation) { return static_cast<std::size_t>(variation); }

class Hoister {
public:
  Hoister(const Module &module, std::span<const PortLayout> params)
      : module(module), main(module.main()), effects(findEffects(module)), params(params) {}

  std::optional<Hoisted> run(std::size_t mostTemporaries) {
    for (const NodeId id : main.nodes.ids())
      findVariation(id);
    for (NodeId id = main.nodes.nextId(); id != NodeId{}; id = id - 1)
      findNeeds(id - 1, mostTemporaries);
    if (temporaries.empty())
      return std::nullopt;
    Hoisted hoisted{{}, withMain(buildRest())};
    for (const Variation variation : {Variation::None, Variation::ByRow, Variation::ByRun})
      if (std::ranges::any_of(temporaries,
                              [&](NodeId id) { return facts[id].variation == variation; }))
        hoisted.preludes.push_back(buildPrelude(variation));
    return hoisted;
  }

private:
  struct Facts {
    Variation variation = Variation::Both;
    /// The modules that need the node. A prelude has the bit of its variation, and the rest has
    /// that of Both.
    std::bitset<4> neededBy;
    unsigned cost = 0;
    /// The node's position among the parameters, if it is a temporary.
    std::optional<std::size_t> param;
    /// Set on the two stores of a choice that the rest does not compute.
    bool isDropped = false;
  };

  /// The choice whose join is `id`, or null.
  [[nodiscard]] const Choice *choiceAt(NodeId id) const {
    const auto found = choices.find(id);
    return found == choices.end() ? nullptr : &found->second;
  }

  [[nodiscard]] bool canMove(const Node &node) const {
    if (node.op == Op::Borrow || node.op == Op::ConstantArray)
      return true;
    if (node.op != Op::Call)
      return node.info().behavior == Behavior::Pure && !node.info().isLowered() &&
             isNumber(node.type);
    const Effects &callee = effects[node.callee()];
    return !callee.needsContext() && !callee.loopsFreely && !callee.isDeep &&
           module.functions[node.callee()].results.size() == 1;
  }

  /// Visits the nodes from which a prelude would compute `id`.
  template <class Action>
  void forEachInput(NodeId id, Action action) const {
    if (const Choice *choice = choiceAt(id))
      std::ranges::for_each(std::array{choice->condition, choice->thenValue, choice->elseValue},
                            action);
    else
      std::ranges::for_each(main.operands(main.nodes[id]), action);
  }

  static unsigned costOf(const Node &node) {
    if (usesLibrary(node.op) || node.op == Op::Call)
      return functionCost;
    const bool divides = node.op == Op::Div || node.op == Op::Sqrt || node.op == Op::IDiv ||
                         node.op == Op::RemInt || node.op == Op::ModInt;
    return divides ? divisionCost : node.info().arity == 0 ? 0 : 1;
  }

  void findVariation(NodeId id) {
    const Node &node = main.nodes[id];
    if (!canMove(node) && !choiceAt(id))
      return;
    Facts &own = facts[id];
    own.variation = node.op == Op::Param ? params[node.index()].variation : Variation::None;
    own.cost = costOf(node);
    forEachInput(id, [&](NodeId input) {
      own.variation = own.variation | facts[input].variation;
      own.cost = std::min(own.cost + facts[input].cost, functionCost);
    });
  }

  /// A value that never varies has a higher threshold: LLVM hoists plain arithmetic on scalars out
  /// of the loop by itself, and that needs no extra kernel to be compiled.
  static bool isWorthATemporary(const Facts &own) {
    return own.cost >= (own.variation == Variation::None ? functionCost : divisionCost);
  }

  void findNeeds(NodeId id, std::size_t mostTemporaries) {
    constexpr std::size_t rest = indexOf(Variation::Both);
    Facts &own = facts[id];
    const Node &node = main.nodes[id];
    if (!canMove(node) && !choiceAt(id) && !own.isDropped)
      own.neededBy.set(rest);
    const auto ownPrelude = std::bitset<4>().set(indexOf(own.variation));
    if (own.variation != Variation::Both && (own.neededBy & ~ownPrelude).any() &&
        isWorthATemporary(own) && temporaries.size() < mostTemporaries) {
      own.param = main.params.size() + temporaries.size();
      temporaries.push_back(id);
    }
    const std::bitset<4> computedBy = own.param ? ownPrelude : own.neededBy;
    forEachInput(id, [&](NodeId input) { facts[input].neededBy |= computedBy; });
    if (const Choice *choice = choiceAt(id); choice && !computedBy[rest])
      facts[choice->thenStore].isDropped = facts[choice->elseStore].isDropped = true;
  }

  void addTemporaries(Function &function) const {
    for (const NodeId id : temporaries)
      function.params.push_back({.type = main.nodes[id].type});
  }

  [[nodiscard]] Module withMain(Function function) const {
    Module copy = module;
    copy.main() = std::move(function);
    return copy;
  }

  [[nodiscard]] Function buildRest() const {
    Rewriter rewriter(main);
    addTemporaries(rewriter.to);
    for (const NodeId id : main.nodes.ids()) {
      rewriter.startAt(id);
      if (!facts[id].neededBy[indexOf(Variation::Both)])
        continue;
      if (const std::optional<std::size_t> param = facts[id].param)
        rewriter.values[id] = rewriter.param(*param, main.nodes[id].type);
      else
        rewriter.copy(id);
    }
    return rewriter.finish();
  }

  [[nodiscard]] Hoisted::Prelude buildPrelude(Variation variation) const {
    Rewriter rewriter(main);
    addTemporaries(rewriter.to);
    rewriter.to.results.clear();
    std::vector<NodeId> results;
    std::vector<std::size_t> positions;
    for (const NodeId id : main.nodes.ids()) {
      const Facts &own = facts[id];
      const Type type = main.nodes[id].type;
      const bool isResult = own.param && own.variation == variation;
      if (!isResult && !own.neededBy[indexOf(variation)])
        continue;
      rewriter.attributeTo(id);
      if (own.param && !isResult)
        rewriter.values[id] = rewriter.param(*own.param, type);
      else if (const Choice *choice = choiceAt(id))
        rewriter.values[id] = addSelect(rewriter, *choice);
      else
        rewriter.copy(id);
      if (own.param && isResult) {
        rewriter.to.results.push_back({.type = type});
        results.push_back(rewriter.values[id]);
        positions.push_back(*own.param);
      }
    }
    rewriter.returnValues(results);
    return {variation, withMain(rewriter.finish()), std::move(positions)};
  }

  const Module &module;
  const Function &main;
  const EffectTable effects;
  std::span<const PortLayout> params;
  const std::map<NodeId, Choice> choices = findChoices(main);
  IndexVector<NodeId, Facts> facts = IndexVector<NodeId, Facts>(main.nodes.size());
  std::vector<NodeId> temporaries;
};

} // namespace

std::optional<Hoisted> hoist(const Module &module, std::span<const PortLayout> ports) {
  if (ports.empty() || ports.size() > mostSpecializedPorts)
    return std::nullopt;
  const std::span params = ports.first(module.main().params.size());
  auto variesFully = [](const PortLayout &param) { return param.variation == Variation::Both; };
  if (module.constantArrays.empty() && std::ranges::all_of(params, variesFully))
    return std::nullopt;
  // A temporary is both an input and an output of its prelude.
  return Hoister(module, params).run((mostSpecializedPorts - ports.size()) / 2);
}

} // namespace rpn
