#include "IR/ControlFlow.h"

#include "Support/Interpret.h"

#include <gtest/gtest.h>
#include <random>

namespace rpn {
namespace {

using Loop = ControlFlow::Loop;

Node jump(std::size_t target) { return Node{Op::Jmp}.with(target); }
Node branch(std::size_t target) { return Node{Op::BrFalse}.with(target); }
NodeId at(std::size_t index) { return NodeId{} + index; }

Function functionOf(const std::vector<Node> &nodes) {
  Function function;
  for (const Node &node : nodes)
    function.append(node, {});
  return function;
}

std::vector<ControlFlow::Conditional> conditionalsOf(const Function &function) {
  const ControlFlow flow(function);
  std::vector<ControlFlow::Conditional> found;
  for (const NodeId id : function.nodes.ids())
    if (const auto conditional = flow.conditionalOf(id); conditional && conditional->branch == id)
      found.push_back(*conditional);
  return found;
}

Function mainOf(std::string_view text) { return parse(Source("", text), {}).main(); }

TEST(ControlFlow, FindsNothingInStraightLineCode) {
  const Function function = mainOf("x * y + 1");
  const ControlFlow flow(function);
  EXPECT_FALSE(flow.defect());
  EXPECT_TRUE(flow.loops().empty());
  EXPECT_FALSE(flow.isJumpTarget(at(1)));
  EXPECT_EQ(flow.scopeEnd(at(0)), function.nodes.nextId());
  EXPECT_EQ(flow.outermostLoopBetween(at(0), at(2)), nullptr);
}

TEST(ControlFlow, FindsConditionalsButNotStatements) {
  const Function function = mainOf("a ? (b ? 1.5 : 2.5) : c");
  const auto found = conditionalsOf(function);
  ASSERT_EQ(found.size(), 2U);
  EXPECT_LT(found[1].join, found[0].thenStore);
  EXPECT_EQ(function.nodes[found[1].condition].index(), 1U);
  EXPECT_EQ(function.nodes[found[1].elseValue].floatValue(), 2.5);
  EXPECT_EQ(conditionalsOf(mainOf("a if 1 else 2.5 then")).size(), 1U);
  EXPECT_TRUE(conditionalsOf(mainOf("var v = 0; if a { v = 1; } else { v = 2; } v")).empty());
}

TEST(ControlFlow, EndsTheScopeOfAnArrayWithItsBlock) {
  const Node one = Node::ofInt(1);
  const Function function =
      functionOf({{Op::BlockStart}, one, {Op::NewArray, arrayOf(Type::Int)}, {Op::BlockEnd}, one});
  const ControlFlow flow(function, ControlFlow::Blocks::EndArrays);
  EXPECT_EQ(flow.scopeEnd(at(1)), at(5));
  EXPECT_EQ(flow.scopeEnd(at(2)), at(4));
  EXPECT_EQ(ControlFlow(function).scopeEnd(at(2)), at(5));
}

TEST(ControlFlow, TakesLinearTimeOnDeepNesting) {
  constexpr std::size_t depth = 100'000;
  std::vector<Node> nodes;
  nodes.reserve(2 * depth + 1);
  for (std::size_t i = 0; i < depth; ++i)
    nodes.push_back(branch(2 * depth - i));
  for (std::size_t i = depth; i-- > 0;)
    nodes.push_back(jump(i));
  nodes.push_back(Node::ofInt(0));
  const Function function = functionOf(nodes);
  const ControlFlow flow(function);
  ASSERT_FALSE(flow.defect());
  for (std::size_t i = 0; i + 1 < depth; ++i)
    ASSERT_EQ(flow.outermostLoopBetween(at(i), at(depth))->header, at(i + 1));
}

/// The rules as the manual states them, by trying every pair of nodes.
struct ByDefinition {
  [[nodiscard]] bool holds(NodeId latch, NodeId id) const {
    return closesLoop(nodes[latch], latch) && nodes[latch].target() <= id && id <= latch;
  }
  [[nodiscard]] bool isValidJump(NodeId id) const {
    const NodeId target = nodes[id].target();
    if (target >= nodes.nextId() || (nodes[id].op == Op::BrFalse && target <= id))
      return false;
    for (const NodeId latch : nodes.ids()) {
      const bool enters = !holds(latch, id) && holds(latch, target);
      if (enters && target > id && target != nodes[latch].target())
        return false;
      if (target <= id && holds(latch, id) && !holds(latch, target))
        return false;
    }
    return true;
  }
  [[nodiscard]] NodeId scopeEnd(NodeId id) const {
    NodeId end = nodes.nextId();
    for (const NodeId other : nodes.ids()) {
      if (holds(other, id))
        end = std::min(end, other + 1);
      if (nodes[other].isJump() && other < id && nodes[other].target() > id)
        end = std::min(end, nodes[other].target());
    }
    return end;
  }
  [[nodiscard]] NodeId outermostLatchBetween(NodeId definition, NodeId use) const {
    NodeId found = NodeId::None;
    for (const NodeId latch : nodes.ids())
      if (holds(latch, use) && !holds(latch, definition))
        found = latch;
    return found;
  }

  const IndexVector<NodeId, Node> &nodes;
};

void expectAgreement(const Function &function, const ControlFlow &flow) {
  const ByDefinition expected{function.nodes};
  for (const NodeId id : function.nodes.ids()) {
    ASSERT_EQ(flow.scopeEnd(id), expected.scopeEnd(id));
    for (const NodeId use : IndexRange<NodeId>{id + 1, flow.scopeEnd(id)}) {
      const Loop *loop = flow.outermostLoopBetween(id, use);
      ASSERT_EQ(loop ? loop->latch : NodeId::None, expected.outermostLatchBetween(id, use));
    }
  }
}

TEST(ControlFlow, AgreesWithTheDefinitionOnRandomJumps) {
  std::mt19937 random(1); // NOLINT(bugprone-random-generator-seed)
  int validCount = 0;
  for (int round = 0; round < 4000; ++round) {
    std::vector<Node> nodes(2 + random() % 14, Node::ofInt(0));
    for (Node &node : nodes)
      if (const std::size_t target = random() % (nodes.size() + 1); random() % 3 == 0)
        node = random() % 4 == 0 ? branch(target) : jump(target);
    const Function function = functionOf(nodes);
    bool isValid = true;
    for (const NodeId id : function.nodes.ids())
      isValid &= !function.nodes[id].isJump() || ByDefinition{function.nodes}.isValidJump(id);
    const ControlFlow flow(function);
    ASSERT_EQ(!flow.defect(), isValid) << "round " << round;
    if (isValid)
      expectAgreement(function, flow);
    validCount += isValid ? 1 : 0;
  }
  EXPECT_GT(validCount, 1000);
}

} // namespace
} // namespace rpn
