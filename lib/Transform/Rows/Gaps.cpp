// A backward slice of a value tells which columns it depends on. An aggregate then leaves out a row
// by selecting a neutral value, such as 0 for a sum, wherever its argument is missing.
#include "Transform/Rows/Gaps.h"

#include "IR/ArrayWrites.h"
#include "Transform/Rewriter.h"
#include "Transform/Rows/Slicer.h"

#include <cmath>

namespace rpn {
namespace {

class Uses {
public:
  Uses(const Module &module, const GapBits &bits)
      : main(module.main()), bits(bits), slicer(module) {
    for (const NodeId id : main.nodes.ids())
      if (main.nodes[id].spansRows() && main.nodes[id].op != Op::RowNumber)
        ofOperand[id] = of(main.nodes[id].operand(0), id);
  }

  /// The columns that `value` depends on. `goal` is as for Slicer::slice().
  ColumnUses of(NodeId value, NodeId goal = NodeId::None) {
    ColumnUses uses;
    for (const NodeId id : slicer.slice({&value, 1}, goal)) {
      const Node &node = main.nodes[id];
      if (node.op == Op::Param && bits.ofPort[node.index()] != 0)
        uses[0] |= bits.ofPort[node.index()];
      if (const std::optional<std::int64_t> distance = distanceOf(node))
        for (const auto &[earlier, columns] : ofOperand[id])
          uses[earlier + *distance] |= columns;
    }
    return uses;
  }

  /// For each node that spans rows, the columns that its operand depends on.
  std::map<NodeId, ColumnUses> ofOperand;

private:
  /// If the node passes on the gaps of its operand, how many rows earlier it reads that operand.
  [[nodiscard]] std::optional<std::int64_t> distanceOf(const Node &node) const {
    if (node.op != Op::Shift)
      return node.op == Op::RunningSum ? std::optional(0) : std::nullopt;
    const Node &distance = main.nodes[rootOf(main, node.operand(1))];
    const bool isKnown =
        distance.op == Op::Int && distance.bits() == static_cast<std::int32_t>(distance.bits());
    return isKnown ? std::optional(distance.bits()) : std::nullopt;
  }

  const Function &main;
  const GapBits &bits;
  Slicer slicer;
};

class GapSkipper {
public:
  GapSkipper(const Module &module, const GapBits &bits)
      : main(module.main()), bits(bits), uses(module, bits), rewriter(main) {}

  Function run(NameId nameOfGaps) {
    rewriter.to.params.push_back({nameOfGaps, Type::Int});
    for (const NodeId id : main.nodes.ids()) {
      rewriter.startAt(id);
      const auto found = uses.ofOperand.find(id);
      if (found == uses.ofOperand.end() || found->second.empty())
        rewriter.copy(id);
      else
        rewriter.values[id] = rewrite(main.nodes[id], found->second);
    }
    return rewriter.finish();
  }

private:
  NodeId lacks(std::uint64_t columns) {
    const NodeId gaps = rewriter.param(main.params.size(), Type::Int);
    const NodeId found =
        rewriter.compute(Op::BitAnd, gaps, rewriter.integer(static_cast<std::int64_t>(columns)));
    return rewriter.compute(Op::NeInt, found, rewriter.integer(0));
  }

  /// The aggregate's argument as the source has it. count(x) sums `x != 0`, and that comparison is
  /// recognised by Sema having given both it and its 0 the source range of x.
  [[nodiscard]] NodeId argumentOf(const Node &node) const {
    const NodeId operand = node.operand(0);
    const Node &test = main.nodes[operand];
    const bool isTruth =
        test.op == Op::Ne && main.ranges[operand].begin == main.ranges[test.operand(1)].begin;
    return isTruth ? test.operand(0) : operand;
  }

  NodeId isMissing(NodeId argument, const ColumnUses &columns) {
    NodeId hasGap = rewriter.integer(0);
    std::uint64_t ints = 0;
    for (const auto &[distance, used] : columns) {
      NodeId here = lacks(used);
      if (distance == 0) {
        ints = used & bits.ofInts;
      } else {
        const NodeId moved =
            rewriter.add({Op::Shift,
                          Type::Float,
                          {rewriter.cast(here, Type::Float), rewriter.integer(distance)}});
        here = rewriter.compute(Op::Gt, moved, rewriter.real(0, Type::Float));
      }
      hasGap = rewriter.compute(Op::BitOr, hasGap, here);
    }
    const NodeId lacksInt = lacks(ints);
    if (rewriter.typeOf(argument) == Type::Int)
      return lacksInt;
    return rewriter.compute(
        Op::BitOr, lacksInt,
        rewriter.compute(Op::BitAnd, hasGap, rewriter.add({Op::IsNan, Type::Int, {argument}})));
  }

  NodeId replaceIf(NodeId condition, Value number, NodeId value) {
    const Type type = rewriter.typeOf(value);
    const NodeId literal = rewriter.add(Node::literal(toCell(number, type), type));
    return rewriter.add(
        {type == Type::Int ? Op::SelectInt : Op::Select, type, {condition, literal, value}});
  }

  NodeId rewrite(Node node, const ColumnUses &columns) {
    const NodeId value = rewriter.values[node.operand(0)];
    const bool isInt = node.type == Type::Int;
    if (node.op == Op::Shift) {
      const NodeId lacksInt = lacks(columns.contains(0) ? columns.at(0) & bits.ofInts : 0);
      return rewriter.add({node.op,
                           node.type,
                           {replaceIf(lacksInt, NAN, value), rewriter.values[node.operand(1)]}});
    }
    const NodeId skips = isMissing(rewriter.values[argumentOf(node)], columns);
    auto over = [&](Op op, NodeId operand) {
      return rewriter.add({op, rewriter.typeOf(operand), {operand}});
    };
    auto count = [&] { return over(Op::RowSum, over(Op::Not, skips)); };
    if (node.op == Op::RowSum || node.op == Op::RunningSum) {
      const NodeId sum = over(node.op, replaceIf(skips, 0, value));
      return node.op == Op::RowSum || isInt ? sum : replaceIf(skips, NAN, sum);
    }
    if (node.op == Op::RowMean) {
      const NodeId sum =
          over(Op::RowSum, rewriter.convert(replaceIf(skips, 0, value), Type::Float));
      return rewriter.convert(
          rewriter.add({Op::Div, Type::Float, {sum, rewriter.cast(count(), Type::Float)}}),
          node.type);
    }
    const bool isLeast = node.op == Op::RowMin;
    const Value neutral =
        isInt ? Value(isLeast ? INT64_MAX : INT64_MIN) : Value(isLeast ? HUGE_VAL : -HUGE_VAL);
    const NodeId extreme = over(node.op, replaceIf(skips, neutral, value));
    const NodeId hasNone = over(Op::Not, count());
    if (isInt)
      rewriter.raiseIf(Diag::NothingToReduce, {hasNone});
    return isInt ? extreme : replaceIf(hasNone, NAN, extreme);
  }

  const Function &main;
  const GapBits &bits;
  Uses uses;
  Rewriter rewriter;
};

} // namespace

ModuleUses findColumnUses(const Module &module, const GapBits &bits) {
  const Function &main = module.main();
  Uses uses(module, bits);
  ModuleUses found;
  found.ofResults.resize(main.results.size());
  for (const Node &node : main.nodes)
    for (std::size_t i = 0; node.op == Op::Return && i < main.results.size(); ++i)
      for (const auto &[distance, columns] : uses.of(main.operands(node)[i]))
        found.ofResults[i][distance] |= columns;
  for (const auto &[id, operand] : uses.ofOperand)
    for (const auto &[distance, columns] : operand)
      found.ofAggregates |= main.nodes[id].op == Op::Shift ? 0 : columns;
  return found;
}

bool leaveOutGaps(Module &module, const GapBits &bits) {
  const NameId name = module.names.intern("gap bits");
  module.main() = GapSkipper(module, bits).run(name);
  return true;
}

} // namespace rpn
