// Takes the checks out of counted loops, by testing ahead of the loop that none can fail.
//
// An innermost loop, or a nest of two as in LinearIndices.h, becomes
//
//   if (every covered index is in bounds in the first and the last round)
//     the loop without those checks
//   else
//     the loop as it was
//
// so a program that fails does so in the same round, with the same message. Without the checks the
// loop has one exit, and LLVM can vectorise it. A Step in each round would prevent that too. So if
// steps serve only to pace the host's poll, the fast version counts them all at once.
#include "Transform/LinearIndices.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {
namespace {

class Versioning {
public:
  Versioning(const Function &function, bool batchesSteps)
      : from(function), rewriter(function), batchesSteps(batchesSteps) {}

  Function run(const std::map<NodeId, LinearIndices> &nests) {
    for (NodeId id{}; id != from.nodes.nextId(); ++id) {
      rewriter.startAt(id);
      const auto found = nests.find(id);
      if (found == nests.end()) {
        rewriter.copy(id);
        continue;
      }
      const LinearIndices &indices = found->second;
      addTest(indices);
      const NodeId mayFail = rewriter.addProven({Op::BrFalse, Type::Void, {isSafe}});
      copyNest(indices, true);
      rewriter.land(mayFail);
      copyNest(indices, false);
      id = indices.latch;
    }
    return rewriter.finish();
  }

private:
  /// The first and the last value of a counter, and the number of rounds.
  struct Bounds {
    NodeId first;
    NodeId last;
    NodeId rounds;
  };

  void requireWithin(NodeId number, NodeId low, NodeId end) {
    const NodeId isAbove = rewriter.compute(Op::GeInt, number, low);
    const NodeId isWithin =
        rewriter.compute(Op::BitAnd, isAbove, rewriter.compute(Op::LtInt, number, end));
    isSafe = rewriter.compute(Op::BitAnd, isSafe, isWithin);
  }

  void requireWithin(NodeId number, std::int64_t low, std::int64_t end) {
    const NodeId lowNode = rewriter.integer(low);
    requireWithin(number, lowNode, rewriter.integer(end));
  }

  Bounds addBounds(NodeId first, NodeId end) {
    const NodeId last = rewriter.compute(Op::SubInt, end, rewriter.integer(1));
    return {first, last, rewriter.compute(Op::SubInt, end, first)};
  }

  /// Computes `isSafe`. If the loop has no rounds, either version will do.
  void addTest(const LinearIndices &indices) {
    isSafe = rewriter.integer(1);
    const NodeId first = rewriter.copy(indices.header);
    bounds = {addBounds(first, rewriter.values[indices.nest.front().end])};
    testCorner(indices, 0, std::nullopt);
    // Visit the other corners in Gray code order, so that one counter changes at a time.
    for (unsigned i = 1; i < 1U << indices.nest.size(); ++i)
      testCorner(indices, i ^ i >> 1, 1U << std::countr_zero(i));
    // A longer loop keeps its steps, so that the host is still polled several times a second.
    constexpr std::int64_t mostRoundsInABatch = 1 << 24;
    if (batchesSteps)
      requireWithin(bounds.back().rounds, 0, mostRoundsInABatch + 1);
  }

  /// Computes and tests the indices at one corner, with wrapping arithmetic. The counters in
  /// `atLast` have their last values, and the others their first. If `changed` is given, only what
  /// depends on those counters is computed and tested again.
  void testCorner(const LinearIndices &indices, LinearIndices::Counters atLast,
                  std::optional<LinearIndices::Counters> changed) {
    auto isStale = [&](NodeId id) { return !changed || (indices.countersOf(id) & *changed) != 0; };
    std::size_t depth = 0;
    for (NodeId id = indices.header; id != indices.latch; ++id) {
      const Node &node = from.nodes[id];
      if (depth < indices.nest.size() && id == indices.nest[depth].header) {
        const CountedLoop &loop = indices.nest[depth];
        if (depth == bounds.size())
          bounds.push_back(
              addBounds(rewriter.values[indices.firstOf(loop)], rewriter.values[loop.end]));
        rewriter.values[id] = (atLast >> depth & 1) != 0 ? bounds[depth].last : bounds[depth].first;
        ++depth;
      } else if (!indices.isTested(id)) {
        continue;
      } else if (!accessesElement(node) && isStale(id)) {
        rewriter.to.nodes[rewriter.copy(id)].isProven = true;
      } else if (accessesElement(node) && isStale(node.position())) {
        const NodeId zero = rewriter.integer(0);
        requireWithin(rewriter.values[node.position()], zero,
                      rewriter.length(rewriter.values[node.array()]));
      }
    }
    for (const NodeId id : indices.mustBeSmall)
      if (isStale(id))
        requireWithin(rewriter.values[id], -LinearIndices::smallLimit, LinearIndices::smallLimit);
  }

  void copyNest(const LinearIndices &indices, bool isFast) {
    const CountedLoop &innermost = indices.nest.back();
    const bool isBatch = isFast && batchesSteps;
    const NodeId start = rewriter.to.nodes.nextId();
    // The copy matches the original node for node, except for a Step ahead of the innermost loop.
    auto copyOf = [&](NodeId id) {
      return start + (raw(id) - raw(indices.header)) + (isBatch && id >= innermost.header ? 1 : 0);
    };
    for (NodeId id = indices.header; id <= indices.latch; ++id) {
      rewriter.attributeTo(id);
      if (isBatch && id == innermost.header)
        rewriter.add({Op::Step, Type::Void, {bounds.back().rounds}});
      Node node = from.nodes[id];
      if (!node.isJump() || node.target() > indices.latch) {
        rewriter.to.nodes[rewriter.copy(id)].isProven |= isFast && indices.isTested(id);
        continue;
      }
      if (node.op == Op::BrFalse)
        node.fields[0] = rewriter.values[node.condition()];
      node.isProven |= isBatch && id == innermost.latch;
      rewriter.add(node.with(copyOf(node.target())));
    }
  }

  const Function &from;
  Rewriter rewriter;
  const bool batchesSteps;
  /// An int that is 1 if no covered check can fail.
  NodeId isSafe{};
  /// The bounds of each loop of the nest, outermost first.
  std::vector<Bounds> bounds;
};

/// A longer body gains too little to be compiled twice.
bool isShort(const CountedLoop &loop) { return raw(loop.latch) - raw(loop.header) <= 400; }

/// Whether the nest has no jumps but the exit and the latch of each loop. An access that some
/// rounds skip may well be out of bounds at a corner, and then the fast version would never run.
bool runsEveryNode(const Function &function, const CountedLoop &outer, const CountedLoop &inner) {
  const std::span body(&function.nodes[outer.header], &function.nodes[outer.latch] + 1);
  return function.nodes[inner.header + 2].target() == inner.latch + 1 &&
         std::ranges::count_if(body, &Node::isJump) == 4;
}

/// Finds the nests that are worth versioning, keyed by header. Also marks the increment of every
/// counted loop as proven, which spares it the overflow check.
std::map<NodeId, LinearIndices> findNests(Function &function) {
  std::map<NodeId, LinearIndices> found;
  const ControlFlow flow(function);
  const std::span loops = flow.loops();
  const bool hasArrays =
      !loops.empty() && std::ranges::any_of(function.nodes, isArray, &Node::type);
  for (std::size_t i = 0; i < loops.size(); ++i) {
    const std::optional<CountedLoop> loop = CountedLoop::match(function, loops[i]);
    if (!loop)
      continue;
    function.nodes[loop->increment].isProven = true;
    const bool isInnermost = i + 1 == loops.size() || loops[i + 1].depth <= loops[i].depth;
    if (!hasArrays || !isInnermost || !isShort(*loop))
      continue;
    LinearIndices alone(function, {*loop});
    if (!alone.isWorthIt())
      continue;
    const std::optional<CountedLoop> outer =
        loops[i].depth == 0 ? std::nullopt
                            : CountedLoop::match(function, loops[raw(loops[i].parent)]);
    if (outer && isShort(*outer) && runsEveryNode(function, *outer, *loop)) {
      if (LinearIndices both(function, {*outer, *loop}); both.includes(alone)) {
        found.emplace(both.header, std::move(both));
        continue;
      }
    }
    found.emplace(alone.header, std::move(alone));
  }
  return found;
}

} // namespace

bool versionLoops(Module &module, bool batchesSteps) {
  bool hasChanged = false;
  for (Function &function : module.functions) {
    if (std::ranges::none_of(function.nodes, &Node::isJump))
      continue;
    const std::map<NodeId, LinearIndices> nests = findNests(function);
    if (!nests.empty())
      function = Versioning(function, batchesSteps).run(nests);
    hasChanged |= !nests.empty();
  }
  return hasChanged;
}

} // namespace rpn
