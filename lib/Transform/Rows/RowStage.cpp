#include "Transform/Rows/RowStage.h"

#include "IR/ArrayWrites.h"

namespace rpn {

static bool passesNaNOn(const Node &node) {
  constexpr std::array rows{Op::Add, Op::Sub, Op::Mul,  Op::Div,     Op::Neg,      Op::Abs,
                            Op::Min, Op::Max, Op::Cast, Op::ToFloat, Op::ToFloat32};
  return node.op == Op::Powi ? node.integer() != 0 : std::ranges::count(rows, node.op) != 0;
}

/// The Param behind `node`, if a kernel can read that input directly as a float of the node's type.
/// Otherwise null.
static const Node *inputBehind(const Function &main, const Node &node) {
  const Node &whole = node.op == Op::Cast ? main.nodes[rootOf(main, node.operand(0))] : node;
  // An int that is read as a float32 would be rounded twice, on its way through a double.
  const bool isReadable =
      &whole == &node ? isFloat(node.type) : whole.type == Type::Int && node.type == Type::Float;
  const bool isInput =
      whole.op == Op::Param && isReadable && main.params[whole.index()].part == Port::Part::Whole;
  return isInput ? &whole : nullptr;
}

std::vector<NodeId> findShiftable(const Module &module, NodeId value) {
  const Function &main = module.main();
  // With more nodes than this, it is faster to store the value as a column and read that shifted.
  constexpr std::size_t mostNodes = 32;
  std::vector nodes{rootOf(main, value)};
  // `--check-finite` cannot check arithmetic on shifted columns, which are NaN past either end.
  if (module.checksFinite && !inputBehind(main, main.nodes[nodes.front()]))
    return {};
  bool hasColumn = false;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Node &node = main.nodes[nodes[i]];
    const bool isColumn =
        inputBehind(main, node) || (node.op == Op::RunningSum && isFloat(node.type));
    hasColumn |= isColumn;
    if (isColumn || node.isLiteral())
      continue;
    if (nodes.size() > mostNodes || (node.op != Op::Shift && !passesNaNOn(node)))
      return {};
    for (const NodeId operand :
         main.operands(node).first(node.op == Op::Shift ? 1 : node.info().arity))
      nodes.push_back(rootOf(main, operand));
  }
  return hasColumn ? nodes : std::vector<NodeId>();
}

RowStageBuilder::RowStageBuilder(const Module &module, const RowSources &sources, RowPlan::Use use)
    : module(module), main(module.main()), sources(sources), stage{use, {}} {
  function.range = main.range;
  function.params = main.params;
  if (use == RowPlan::Use::Results)
    function.results = main.results;
  for (const Port &param : main.params) {
    if (param.part != Port::Part::Imaginary)
      stage.readsInput.push_back(false);
    inputs.push_back(stage.readsInput.size() - 1);
  }
}

/// Equal feeds share one parameter, so that simplify() can see that their values are equal.
NodeId RowStageBuilder::addFeed(Feed feed, Type type) {
  std::size_t i = 0;
  while (i < stage.feeds.size() &&
         (stage.feeds[i] != feed || function.params[main.params.size() + i].type != type))
    ++i;
  if (i == stage.feeds.size()) {
    stage.feeds.push_back(std::move(feed));
    function.params.push_back({.type = type});
  }
  return builder.param(main.params.size() + i, type);
}

/// Reverses the order of values. An int is complemented, since negating it could overflow.
NodeId RowStageBuilder::addOpposite(NodeId value) {
  const Type type = builder.typeOf(value);
  return builder.addProven({type == Type::Int ? Op::BitNot : Op::Neg, type, {value}});
}

NodeId RowStageBuilder::addAggregate(const Node &node, std::size_t intermediate) {
  const Type wide = wideTypeOf(node.type);
  NodeId total = addFeed({Feed::Kind::Total, intermediate}, wide);
  if (node.op == Op::RowMax)
    total = addOpposite(total);
  if (node.op == Op::RowMean)
    total = builder.addProven({Op::Div, wide, {total, addFeed({Feed::Kind::RowCount}, wide)}});
  if (wide == Type::Int || node.op == Op::RowMin || node.op == Op::RowMax)
    return builder.convert(total, node.type);
  // This conversion is the node that `--check-finite` checks.
  return builder.add({node.type == wide ? Op::ToFloat : Op::ToFloat32, node.type, {total}});
}

// NOLINTNEXTLINE(misc-no-recursion): findShiftable() bounds the depth.
NodeId RowStageBuilder::addShifted(NodeId id, std::vector<RowPlan::Distance> shifts) {
  id = rootOf(main, id);
  Node node = main.nodes[id];
  if (const Node *input = inputBehind(main, node))
    return addFeed({Feed::Kind::Input, inputs[input->index()], shifts}, node.type);
  if (node.spansRows()) {
    const RowSource &source = sources.at(id);
    if (node.op == Op::Shift)
      shifts.push_back(source.distance);
    return source.intermediate
               ? addFeed({Feed::Kind::Column, *source.intermediate, shifts}, node.type)
               : addShifted(node.operand(0), shifts);
  }
  for (NodeId &operand : std::span(node.fields).first(node.info().arity))
    operand = addShifted(operand, shifts);
  return builder.addProven(node);
}

NodeId RowStageBuilder::addRowNode(NodeId id) {
  const Node &node = main.nodes[id];
  if (node.op == Op::RunningSum && isFloat(node.type) && module.checksFinite)
    return builder.add(
        {node.type == Type::Float ? Op::ToFloat : Op::ToFloat32, node.type, {addShifted(id, {})}});
  if (node.op == Op::Shift || node.op == Op::RunningSum)
    return addShifted(id, {});
  if (const std::optional<std::size_t> intermediate = sources.at(id).intermediate)
    return addAggregate(node, *intermediate);
  const NodeId first = addFeed({Feed::Kind::FirstRow}, Type::Int);
  return builder.compute(Op::AddInt, first, addFeed({Feed::Kind::RowInWindow}, Type::Int));
}

void RowStageBuilder::addSlice(std::span<const NodeId> slice) {
  values.clear();
  std::vector<NodeId> starts;
  std::vector<NodeId> jumps;
  std::vector<NodeId> operands;
  for (const NodeId id : slice) {
    Node node = main.nodes[id];
    starts.push_back(function.nodes.nextId());
    builder.place = main.ranges[id];
    builder.origin = node.origin;
    if (node.spansRows()) {
      values[id] = addRowNode(id);
      continue;
    }
    if (node.op == Op::Param)
      stage.readsInput[inputs[node.index()]] = true;
    operands.clear();
    for (const NodeId operand : main.operands(node))
      operands.push_back(values.at(operand));
    if (node.info().arity != variadic)
      std::ranges::copy(operands, node.fields.begin());
    values[id] = node.info().arity == variadic ? builder.add(node, operands) : builder.add(node);
    if (node.isJump())
      jumps.push_back(values[id]);
  }
  starts.push_back(function.nodes.nextId());
  for (const NodeId id : jumps) {
    Node &jump = function.nodes[id];
    jump = jump.with(starts[std::ranges::lower_bound(slice, jump.target()) - slice.begin()]);
  }
}

void RowStageBuilder::give(std::size_t intermediate, NodeId value, bool isOpposite) {
  const NodeId result = builder.convert(values.at(value), wideTypeOf(main.nodes[value].type));
  results.push_back(isOpposite ? addOpposite(result) : result);
  function.results.push_back({.type = builder.typeOf(result)});
  stage.gives.push_back(intermediate);
}

RowPlan::Stage RowStageBuilder::finish() {
  if (stage.use != RowPlan::Use::Results)
    builder.returnValues(results);
  stage.module = {.functions{},
                  .names = module.names,
                  .constantArrays{},
                  .uniformParams{},
                  .wraps = module.wraps,
                  .checksFinite = module.checksFinite};
  stage.module.functions.add(std::move(function));
  stage.module.functions.insert(stage.module.functions.end(), module.functions.begin() + 1,
                                module.functions.end());
  return std::move(stage);
}

} // namespace rpn
