// Each node that spans rows requests intermediates, such as the sum of its operand. The *level* of
// an intermediate is one more than the highest level among the intermediates that its slice uses.
// Intermediates with the same level and the same Use share a stage.
#include "Transform/Rows/RowPlan.h"

#include "IR/ArrayWrites.h"
#include "IR/Effects.h"
#include "Transform/Rows/RowStage.h"
#include "Transform/Rows/Slicer.h"

#include <set>

namespace rpn {
namespace {

using Use = RowPlan::Use;

/// Asserts what a call relies on when it runs the stages in order.
void assertValid([[maybe_unused]] const RowPlan &plan) {
#ifndef NDEBUG
  // The row pass that gives each intermediate, among the stages so far.
  std::map<std::size_t, std::size_t> givenIn;
  for (const RowPlan::Stage &stage : plan.stages) {
    auto isComplete = [&](std::size_t index) {
      return givenIn.contains(index) && givenIn[index] < stage.pass;
    };
    assert((stage.use == Use::Results) == (&stage == &plan.stages.back()));
    assert(!stage.module.main().spansRows());
    for (const RowPlan::Feed &feed : stage.feeds) {
      for (const RowPlan::Distance &distance : feed.shifts)
        assert(!distance.intermediate ||
               (isComplete(*distance.intermediate) && isComplete(*distance.intermediate + 1)));
      if (feed.kind != RowPlan::Feed::Kind::Total && feed.kind != RowPlan::Feed::Kind::Column)
        continue;
      const RowPlan::Intermediate &fed = plan.intermediates[feed.index];
      assert((fed.use == Use::Columns) == (feed.kind == RowPlan::Feed::Kind::Column));
      assert(fed.isTransient ? givenIn.contains(feed.index) && givenIn[feed.index] == stage.pass &&
                                   feed.shifts.empty()
                             : isComplete(feed.index));
    }
    for (const std::size_t index : stage.gives) {
      assert(plan.intermediates[index].use == stage.use && !givenIn.contains(index));
      givenIn[index] = stage.pass;
    }
  }
  assert(givenIn.size() == plan.intermediates.size());
#endif
}

class Planner {
public:
  Planner(const Module &module, const Source &source, std::uint64_t nodeLimit)
      : module(module), main(module.main()), source(source), nodeLimit(nodeLimit),
        effects(findEffects(module)), slicer(module), isDoneEarlier(main.nodes.size()) {}

  RowPlan run() {
    for (const NodeId id : main.nodes.ids())
      if (main.nodes[id].spansRows())
        visit(id, main.nodes[id]);
    for (const auto &[key, intermediates] : byStage) {
      addIntermediateStage(key.second, intermediates);
      plan.stages.back().pass = key.first;
    }
    RowStageBuilder last(module, sources, Use::Results);
    last.addSlice(slicer.slice(findLastRoots()));
    addStage(last);
    plan.stages.back().pass = requests.size() + 1;
    postponeColumns();
    assertValid(plan);
    return std::move(plan);
  }

private:
  struct Request {
    NodeId value;
    /// The goal of the slice: the requesting node if it is in an arm, and otherwise None.
    NodeId goal;
    bool isOpposite;
  };

  /// The highest level among the intermediates that `nodes` use, or 0.
  [[nodiscard]] unsigned levelOf(std::span<const NodeId> nodes) const {
    unsigned level = 0;
    for (const NodeId id : nodes)
      if (main.nodes[id].spansRows())
        level = std::max(level, levels.at(id));
    return level;
  }

  std::size_t request(NodeId asker, NodeId value, Use use, bool isOpposite = false) {
    const NodeId goal = slicer.isConditional(asker) ? asker : NodeId::None;
    const std::vector<NodeId> slice = slicer.slice({&value, 1}, goal);
    for (const NodeId id : slice) {
      const Node &node = main.nodes[id];
      if (node.op == Op::Call && effects[node.callee()].isObservable)
        throwError(source, main.ranges[id], Diag::RowsWithEffect);
      isDoneEarlier[id] = true;
    }
    const unsigned level = levelOf(slice) + 1;
    levels[asker] = std::max(levels[asker], level);
    byStage[{level, use}].push_back(requests.size());
    requests.push_back({value, goal, isOpposite});
    const Type type = wideTypeOf(main.nodes[value].type);
    plan.intermediates.push_back(
        {use, type, main.ranges[asker], main.nodes[asker].op == Op::RunningSum});
    return requests.size() - 1;
  }

  /// A parameter that is summed twice, as by `(x - mean(x)) / std(x)`, has one intermediate.
  std::size_t requestSum(NodeId asker, NodeId value) {
    const Node &root = main.nodes[rootOf(main, value)];
    if (root.op != Op::Param)
      return request(asker, value, Use::Sums);
    levels[asker] = 1;
    const auto known = sumsOfParams.find(root.index());
    return known != sumsOfParams.end()
               ? known->second
               : sumsOfParams[root.index()] = request(asker, value, Use::Sums);
  }

  void visitShift(NodeId id, const Node &node, RowSource &own) {
    const std::vector<NodeId> shiftable = findShiftable(module, node.operand(0));
    levels[id] = levelOf(shiftable);
    for (const NodeId each : shiftable)
      isDoneEarlier[each] = true;
    if (shiftable.empty())
      own.intermediate = request(id, node.operand(0), Use::Columns);
    if (const Node &distance = main.nodes[rootOf(main, node.operand(1))]; distance.op == Op::Int) {
      own.distance.rows = distance.bits();
      return;
    }
    own.distance.intermediate = request(id, node.operand(1), Use::Minima);
    request(id, node.operand(1), Use::Minima, true);
  }

  void visit(NodeId id, const Node &node) {
    RowSource &own = sources[id];
    levels[id] = 0;
    if (node.op == Op::RowSum || node.op == Op::RowMean) {
      own.intermediate = requestSum(id, node.operand(0));
      return;
    }
    if (node.op == Op::RowMin || node.op == Op::RowMax) {
      own.intermediate = request(id, node.operand(0), Use::Minima, node.op == Op::RowMax);
      return;
    }
    if (node.op == Op::RunningSum)
      own.intermediate = request(id, node.operand(0), Use::Columns);
    else if (node.op == Op::Shift)
      visitShift(id, node, own);
    plan.orderedAt = plan.orderedAt.value_or(main.ranges[id]);
  }

  void addIntermediateStage(Use use, std::span<const std::size_t> intermediates) {
    RowStageBuilder builder(module, sources, use);
    std::map<NodeId, std::vector<std::size_t>> byGoal;
    for (const std::size_t intermediate : intermediates)
      byGoal[requests[intermediate].goal].push_back(intermediate);
    for (const auto &[goal, together] : byGoal) {
      std::vector<NodeId> roots;
      for (const std::size_t intermediate : together)
        roots.push_back(requests[intermediate].value);
      builder.addSlice(slicer.slice(roots, goal));
      for (const std::size_t intermediate : together)
        builder.give(intermediate, requests[intermediate].value, requests[intermediate].isOpposite);
      checkSize(builder);
    }
    addStage(builder);
  }

  void checkSize(const RowStageBuilder &builder) const {
    if (nodeCount + builder.nodeCount() > nodeLimit)
      throwError(Diag::TooManyNodes, {nodeLimit});
  }

  void addStage(RowStageBuilder &builder) {
    checkSize(builder);
    for (const Function &function : plan.stages.emplace_back(builder.finish()).module.functions)
      nodeCount += function.nodes.size();
  }

  /// Moves each Columns stage into the row pass that reads its columns, if only one does and it
  /// shifts none of them. Those columns then need storage for only one window.
  void postponeColumns() {
    constexpr std::size_t several = SIZE_MAX;
    std::map<std::size_t, std::size_t> readingPass;
    for (std::size_t i = plan.stages.size(); i-- != 0;) {
      RowPlan::Stage &stage = plan.stages[i];
      std::set<std::size_t> readers;
      for (const std::size_t intermediate : stage.gives)
        if (readingPass.contains(intermediate))
          readers.insert(readingPass[intermediate]);
      if (readers.size() == 1 && !readers.contains(several)) {
        stage.pass = *readers.begin();
        for (const std::size_t intermediate : stage.gives)
          plan.intermediates[intermediate].isTransient = true;
      }
      for (const RowPlan::Feed &feed : stage.feeds)
        if (feed.kind == RowPlan::Feed::Kind::Column)
          if (std::size_t &pass = readingPass.try_emplace(feed.index, stage.pass).first->second;
              pass != stage.pass || !feed.shifts.empty())
            pass = several;
    }
    std::multimap<std::size_t, RowPlan::Stage> byPass;
    for (RowPlan::Stage &stage : plan.stages)
      byPass.emplace(stage.pass, std::move(stage));
    std::ranges::transform(byPass, plan.stages.begin(),
                           [](auto &each) { return std::move(each.second); });
  }

  /// Whether the node must run even if nothing uses its value: it returns, has a side effect, may
  /// fail, or closes a loop that may never end.
  [[nodiscard]] bool hasEffect(NodeId id) const {
    const Node &node = main.nodes[id];
    if (node.isJump())
      return closesLoop(node, id);
    if (node.info().computes() || node.op == Op::Powi)
      return module.checksFinite || hasCheck(node.op, module.wraps);
    return node.info().behavior == Behavior::Effect && node.op != Op::ShowStack &&
           !node.spansRows() && node.op != Op::Store && !isJumpOrBlock(node);
  }

  /// The roots of the last stage's slice: the nodes with effects. Those that an earlier stage has
  /// run for all rows are left out, since they can no longer fail.
  [[nodiscard]] std::vector<NodeId> findLastRoots() const {
    std::vector<NodeId> roots;
    for (const NodeId id : main.nodes.ids())
      if (hasEffect(id) && !isDoneEarlier[id])
        roots.push_back(id);
    return roots;
  }

  const Module &module;
  const Function &main;
  const Source &source;
  const std::uint64_t nodeLimit;
  const EffectTable effects;
  Slicer slicer;
  RowPlan plan;
  /// One for each intermediate.
  std::vector<Request> requests;
  RowSources sources;
  /// For each node that spans rows, the highest level among the intermediates that it needs.
  std::map<NodeId, unsigned> levels;
  std::map<std::pair<unsigned, Use>, std::vector<std::size_t>> byStage;
  std::map<std::size_t, std::size_t> sumsOfParams;
  IndexVector<NodeId, bool> isDoneEarlier;
  std::uint64_t nodeCount = 0;
};

} // namespace

RowPlan planRows(const Module &module, const Source &source, std::uint64_t nodeLimit) {
  return Planner(module, source, nodeLimit).run();
}

} // namespace rpn
