// Takes the checks out of counted loops, by testing ahead of the loop that none can fail.
//
// An index that is a linear function of the counter is within bounds in every round if it is in the
// first and the last. So an innermost loop becomes
//
//   if (every such index is in bounds for i = first and for i = end - 1) the loop without those
//   checks else the loop as it was
//
// and a program that fails does so in the same round, with the same message. The test also demands
// that every step towards such an index fits in 32 bits, and so cannot overflow.
#include "IR/ControlFlow.h"
#include "IR/Verifier.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

#include <map>
#include <set>

namespace rpn {
namespace {

/// `for i in first..end`, as the parser leaves it: Load, Lt and BrFalse, and at the end Add, Store
/// and Jmp.
class CountedLoop {
public:
  CountedLoop(const Function &function, const ControlFlow::Loop &loop)
      : header(loop.header), latch(loop.latch), nodes(function.nodes) {
    // A longer body gains too little to be compiled twice.
    constexpr std::uint32_t mostNodes = 400;
    if (raw(latch) - raw(header) > mostNodes || !findCounter())
      return;
    for (NodeId id = header; id != latch; ++id)
      classify(function, id);
    for (NodeId id = latch; id != header; id = id - 1)
      for (const NodeId operand : function.operands(nodes[id]))
        if (isTested.contains(id) && nodes[id].op != Op::Load &&
            (nodes[id].op != Op::SetElement || operand != nodes[id].stored() ||
             operand == nodes[id].position()))
          isTested.insert(operand);
  }

  [[nodiscard]] bool isWorthIt() const { return hasLinearAccess; }
  [[nodiscard]] NodeId end() const { return nodes[header + 1].operand(1); }
  [[nodiscard]] bool isAccess(NodeId id) const {
    return nodes[id].op == Op::Element || nodes[id].op == Op::SetElement;
  }

  const NodeId header;
  const NodeId latch;
  /// The accesses that the test covers, and all that their arrays and indices come from.
  std::set<NodeId> isTested;

private:
  enum class Form : std::uint8_t { Invariant, Linear, Other };

  bool findCounter() {
    if (raw(latch) - raw(header) < 5 || nodes[header].op != Op::Load)
      return false;
    const Node &test = nodes[header + 1];
    const Node &branch = nodes[header + 2];
    const Node &store = nodes[latch - 1];
    if (test.op != Op::LtInt || test.operand(0) != header || end() >= header ||
        branch.op != Op::BrFalse || branch.condition() != header + 1 || branch.target() <= latch ||
        store.op != Op::Store || store.variable() != nodes[header].variable())
      return false;
    for (NodeId id = header; id != latch; ++id)
      if (nodes[id].op == Op::Store)
        stored.insert(nodes[id].variable());
    const Node &step = nodes[store.stored()];
    return stored.count(store.variable()) == 1 && step.op == Op::AddInt &&
           step.operand(0) == header && nodes[step.operand(1)] == Node::ofInt(1);
  }

  [[nodiscard]] Form formOf(NodeId id) const {
    return id < header ? Form::Invariant : forms.at(id);
  }

  [[nodiscard]] Form findForm(const Function &function, NodeId id) const {
    const Node &node = nodes[id];
    if (id == header)
      return Form::Linear;
    if (node.op == Op::Load)
      return node.variable() < header && !stored.contains(node.variable()) ? Form::Invariant
                                                                           : Form::Other;
    constexpr std::array known{Op::Int,    Op::Param,  Op::Bind,   Op::NameRef, Op::Length,
                               Op::AddInt, Op::SubInt, Op::MulInt, Op::NegInt};
    if (std::ranges::count(known, node.op) == 0)
      return Form::Other;
    Form form = Form::Invariant;
    for (const NodeId operand : function.operands(node)) {
      const bool isSquare =
          node.op == Op::MulInt && form == Form::Linear && formOf(operand) == Form::Linear;
      form = isSquare ? Form::Other : std::max(form, formOf(operand));
    }
    return form;
  }

  void classify(const Function &function, NodeId id) {
    forms[id] = findForm(function, id);
    const Node &node = nodes[id];
    if (!isAccess(id) || node.isProven || formOf(node.array()) != Form::Invariant ||
        formOf(node.position()) == Form::Other)
      return;
    isTested.insert(id);
    hasLinearAccess |= formOf(node.position()) == Form::Linear;
  }

  const IndexVector<NodeId, Node> &nodes;
  std::multiset<NodeId> stored;
  std::map<NodeId, Form> forms;
  bool hasLinearAccess = false;
};

class Versioning {
public:
  explicit Versioning(const Function &function) : from(function), rewriter(function) {}

  Function run(const std::map<NodeId, CountedLoop> &loops) {
    for (NodeId id{}; id != from.nodes.nextId(); ++id) {
      rewriter.startAt(id);
      const auto found = loops.find(id);
      if (found == loops.end()) {
        rewriter.copy(id);
        continue;
      }
      const NodeId mayFail = rewriter.branchIfFalse(addTest(found->second));
      copyLoop(found->second, true);
      rewriter.land(mayFail);
      copyLoop(found->second, false);
      id = found->second.latch;
    }
    return rewriter.finish();
  }

private:
  void doubtIf(NodeId condition) { doubts = rewriter.compute(Op::BitOr, doubts, condition); }

  void doubtIfLarge(NodeId number) {
    const NodeId moved =
        rewriter.compute(Op::AddInt, number, rewriter.integer(std::int64_t{1} << 31));
    doubtIf(rewriter.compute(Op::Shr, moved, rewriter.integer(32)));
  }

  /// Computes the indices of one round, with arithmetic that wraps.
  void testRound(const CountedLoop &loop, NodeId counter) {
    rewriter.values[loop.header] = counter;
    for (const NodeId id : loop.isTested) {
      const Node &node = from.nodes[id];
      if (id >= loop.header && loop.isAccess(id)) {
        const NodeId index = rewriter.values[node.position()];
        doubtIf(rewriter.compute(Op::LtInt, index, rewriter.integer(0)));
        doubtIf(rewriter.compute(Op::GeInt, index, rewriter.length(rewriter.values[node.array()])));
        continue;
      }
      if (id > loop.header)
        rewriter.to.nodes[rewriter.copy(id)].isProven = true;
      if (node.type == Type::Int && (id < loop.header || !node.isAlias()))
        doubtIfLarge(rewriter.values[id]);
    }
  }

  /// A loop of no rounds may go either way.
  NodeId addTest(const CountedLoop &loop) {
    doubts = rewriter.integer(0);
    const NodeId first = rewriter.copy(loop.header);
    const NodeId last =
        rewriter.compute(Op::SubInt, rewriter.values[loop.end()], rewriter.integer(1));
    testRound(loop, first);
    testRound(loop, last);
    return rewriter.add({Op::Not, Type::Int, {doubts}});
  }

  void copyLoop(const CountedLoop &loop, bool isProven) {
    const NodeId start = rewriter.to.nodes.nextId();
    for (NodeId id = loop.header; id <= loop.latch; ++id) {
      rewriter.attributeTo(id);
      Node node = from.nodes[id];
      if (!node.isJump() || node.target() > loop.latch) {
        rewriter.to.nodes[rewriter.copy(id)].isProven |= isProven && loop.isTested.contains(id);
        continue;
      }
      if (node.op == Op::BrFalse)
        node.fields[0] = rewriter.values[node.condition()];
      rewriter.add(node.with(start + (raw(node.target()) - raw(loop.header))));
    }
  }

  const Function &from;
  Rewriter rewriter;
  /// An int that is not zero if a check might fail.
  NodeId doubts{};
};

std::map<NodeId, CountedLoop> findLoops(const Function &function) {
  std::map<NodeId, CountedLoop> found;
  if (std::ranges::none_of(function.nodes, isArray, &Node::type))
    return found;
  const ControlFlow flow(function);
  const std::span loops = flow.loops();
  for (std::size_t i = 0; i < loops.size(); ++i) {
    if (i + 1 < loops.size() && loops[i + 1].depth > loops[i].depth)
      continue;
    if (CountedLoop loop(function, loops[i]); loop.isWorthIt())
      found.emplace(loop.header, std::move(loop));
  }
  return found;
}

} // namespace

bool versionLoops(Module &module) {
  assert(!module.isLowered);
  bool hasChanged = false;
  for (Function &function : module.functions) {
    const std::map<NodeId, CountedLoop> loops = findLoops(function);
    if (!loops.empty())
      function = Versioning(function).run(loops);
    hasChanged |= !loops.empty();
  }
  if (hasChanged)
    assertValidAfter("version-loops", module);
  return hasChanged;
}

} // namespace rpn
