#include "IR/NodeFacts.h"

#include "IR/ControlFlow.h"

namespace rpn {

using Wide = __int128;

static constexpr Range truthValues{0, 1};
static constexpr Range anyInt{};

unsigned Range::bits() const {
  auto sizeOf = [](std::int64_t end) { return static_cast<std::uint64_t>(end < 0 ? ~end : end); };
  return 1 + std::bit_width(sizeOf(low) | sizeOf(high));
}

/// The smallest range that holds these numbers, or nothing if any of them does not fit in an int.
static std::optional<Range> spanning(std::initializer_list<Wide> ends) {
  const auto [low, high] = std::minmax(ends);
  if (low < INT64_MIN || high > INT64_MAX)
    return std::nullopt;
  return Range{static_cast<std::int64_t>(low), static_cast<std::int64_t>(high)};
}

static Range unionOf(Range a, Range b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

static Range signedRange(unsigned bits) {
  const std::int64_t high = INT64_MAX >> (64 - bits);
  return {~high, high};
}

static Range rangeOfElement(Element element) {
  const ElementInfo &info = infoOf(element);
  return element == Element::Bool ? truthValues
         : info.isSigned          ? signedRange(8 * info.bytes)
                                  : Range{0, signedRange(8 * info.bytes + 1).high};
}

static Wide largestSizeIn(Range range) { return std::max(-Wide{range.low}, Wide{range.high}); }

static bool isShiftCount(Range range) { return range.isWithin({0, 63}); }

/// The range of an operation's value, given the ranges of its int operands. Returns nothing if the
/// operation may wrap, or has no rule here.
static std::optional<Range> rangeOfOperation(Op op, Range a, Range b, Range c) {
  auto product = [&](Wide low, Wide high) {
    return spanning({a.low * low, a.low * high, a.high * low, a.high * high});
  };
  auto neverIf = [](bool isProven) { return isProven ? Range{0, 0} : truthValues; };
  const Range ofBits = signedRange(unionOf(a, b).bits());
  switch (op) {
  case Op::AddInt: return spanning({Wide{a.low} + b.low, Wide{a.high} + b.high});
  case Op::SubInt: return spanning({Wide{a.low} - b.high, Wide{a.high} - b.low});
  case Op::MulInt: return product(b.low, b.high);
  case Op::NegInt: return product(-1, -1);
  case Op::AbsInt: return spanning({0, largestSizeIn(a)});
  case Op::IDiv:
    return a.low >= 0 && b.low >= 0 ? Range{0, a.high}
                                    : spanning({-largestSizeIn(a), largestSizeIn(a)});
  case Op::RemInt:
    return spanning({a.low < 0 ? -largestSizeIn(b) : 0, a.high > 0 ? largestSizeIn(b) : 0});
  case Op::ModInt: return unionOf(b, {0, 0});
  case Op::MinInt: return Range{std::min(a.low, b.low), std::min(a.high, b.high)};
  case Op::MaxInt: return Range{std::max(a.low, b.low), std::max(a.high, b.high)};
  case Op::ClampInt:
    return Range{std::min(std::max(a.low, b.low), c.low),
                 std::min(std::max(a.high, b.high), c.high)};
  case Op::SignInt: return Range{-1, 1};
  case Op::SelectInt: return a.isWithin({0, 0}) ? c : unionOf(b, c);
  case Op::BitNot: return Range{~a.high, ~a.low};
  case Op::BitAnd:
    if (a.low >= 0 || b.low >= 0)
      return Range{0, std::min(a.low >= 0 ? a.high : INT64_MAX, b.low >= 0 ? b.high : INT64_MAX)};
    return ofBits;
  case Op::BitOr:
  case Op::BitXor: return a.low >= 0 && b.low >= 0 ? Range{0, ofBits.high} : ofBits;
  case Op::Shl:
    return isShiftCount(b) ? product(Wide{1} << b.low, Wide{1} << b.high) : std::nullopt;
  case Op::Shr:
    return isShiftCount(b)
               ? spanning({a.low >> b.low, a.low >> b.high, a.high >> b.low, a.high >> b.high})
               : unionOf(a, {0, 0});
  case Op::LtInt: return neverIf(a.low >= b.high);
  case Op::GtInt: return neverIf(a.high <= b.low);
  case Op::AddOverflows:
    return neverIf(spanning({Wide{a.low} + b.low, Wide{a.high} + b.high}).has_value());
  case Op::SubOverflows:
    return neverIf(spanning({Wide{a.low} - b.high, Wide{a.high} - b.low}).has_value());
  case Op::MulOverflows: return neverIf(product(b.low, b.high).has_value());
  case Op::DivOverflows: return neverIf(a.low != INT64_MIN || b.low > -1);
  case Op::IsLeastInt: return neverIf(a.low != INT64_MIN);
  case Op::DividesByZero: return neverIf(b.low > 0 || b.high < 0);
  case Op::ShiftsTooFar: return neverIf(isShiftCount(b));
  case Op::IsOutOfBounds: return neverIf(a.low >= 0 && a.high < b.low);
  default: return infoOf(op).givesTruth() ? std::optional(truthValues) : std::nullopt;
  }
}

static bool isOneOf(Op op, std::initializer_list<Op> operations) {
  return std::ranges::find(operations, op) != operations.end();
}

/// Whether the operation gives a truth value whenever its operands are truth values.
static bool isLogic(Op op) {
  return isOneOf(op, {Op::BitAnd, Op::BitOr, Op::BitXor, Op::SelectInt});
}

/// Whether the low bits of the operation's value depend only on the low bits of its operands.
static bool isModular(Op op) {
  return isLogic(op) ||
         isOneOf(op, {Op::AddInt, Op::SubInt, Op::MulInt, Op::NegInt, Op::BitNot, Op::Shl});
}

/// Whether the operation is exact in any width that holds its operands and its value.
static bool isExactWhenNarrow(Op op) {
  return isOneOf(op, {Op::EqInt, Op::NeInt, Op::LtInt, Op::LeInt, Op::GtInt, Op::GeInt, Op::AbsInt,
                      Op::MinInt, Op::MaxInt, Op::ClampInt, Op::RemInt, Op::ModInt, Op::IDiv,
                      Op::Shr, Op::DividesByZero, Op::IsOutOfBounds});
}

bool canNarrow(Op operation) { return isModular(operation) || isExactWhenNarrow(operation); }

NodeFacts::NodeFacts(const Function &function, std::span<const PortLayout> ports, bool narrows)
    : function(function), ports(ports), facts(function.nodes.size()),
      results(function.results.size()) {
  for (const NodeId id : function.nodes.ids()) {
    facts[id].isUniform = findIsUniform(function.nodes[id]);
    narrows &= !closesLoop(function.nodes[id], id);
  }
  if (!narrows)
    return;
  findRanges();
  findWidths();
}

bool NodeFacts::findIsUniform(const Node &node) const {
  if (node.op == Op::Param)
    return !ports.empty() && ports[node.index()].access == Access::Uniform;
  return node.info().behavior == Behavior::Pure &&
         std::ranges::all_of(function.operands(node), [&](NodeId id) { return isUniform(id); });
}

std::optional<NodeId> NodeFacts::extendedBy(NodeId id) const {
  const Node &right = function.nodes[id];
  if (right.op != Op::Shr)
    return std::nullopt;
  const Node &left = function.nodes[right.operand(0)];
  const Node &count = function.nodes[right.operand(1)];
  const bool isWidth =
      count.op == Op::Int && (count.bits() == 32 || count.bits() == 48 || count.bits() == 56);
  if (isWidth && left.op == Op::Shl && left.operand(1) == right.operand(1))
    return left.operand(0);
  return std::nullopt;
}

void NodeFacts::findRanges() {
  std::ranges::fill(results, Range{0, 0});
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    if (node.type == Type::Int)
      facts[id].range = findRange(id);
    // Without a loop, only the stores before a load can reach it.
    if (node.op == Op::Store)
      facts[node.variable()].range = unionOf(rangeOf(node.variable()), rangeOf(node.stored()));
    for (std::size_t i = 0; node.op == Op::Return && i < function.operands(node).size(); ++i)
      results[i] = unionOf(results[i], rangeOf(function.operands(node)[i]));
    // The pieces of an outlined function may give its results.
    if (node.op == Op::ResultFrame || node.op == Op::ParamFrame)
      std::ranges::fill(results, anyInt);
  }
}

Range NodeFacts::findRange(NodeId id) const {
  const Node &node = function.nodes[id];
  switch (node.op) {
  case Op::Int: return {node.bits(), node.bits()};
  case Op::Param: return rangeOfElement(ports[node.index()].element);
  case Op::Truth: return truthValues;
  case Op::Var: return {0, 0};
  case Op::Load: return rangeOf(node.variable());
  default: break;
  }
  if (!node.info().computes())
    return anyInt;
  if (const std::optional<NodeId> whole = extendedBy(id)) {
    const Range kept = signedRange(64 - rangeOf(node.operand(1)).low);
    return rangeOf(*whole).isWithin(kept) ? rangeOf(*whole) : kept;
  }
  std::array<Range, 3> operands;
  std::ranges::transform(function.operands(node), operands.begin(),
                         [&](NodeId each) { return rangeOf(each); });
  return rangeOfOperation(node.op, operands[0], operands[1], operands[2]).value_or(anyInt);
}

void NodeFacts::findWidths() {
  widest = 8;
  for (NodeId id = function.nodes.nextId(); id != NodeId{};) {
    id = id - 1;
    const Node &node = function.nodes[id];
    const Range range = rangeOf(id);
    const bool isNeeded = facts[id].usedBits != 0 && range.low != range.high;
    if (node.info().behavior == Behavior::Pure && !isNeeded)
      continue;
    facts[id].width = findWidth(id);
    noteUses(id);
    if (!isUniform(id))
      widest = std::max(widest, laneBitsOf(id));
  }
}

unsigned NodeFacts::findWidth(NodeId id) const {
  const Node &node = function.nodes[id];
  const unsigned used = facts[id].usedBits;
  if (extendedBy(id))
    return std::min(rangeOf(id).width(), used);
  Range all = rangeOf(id);
  for (std::size_t i = 0; node.info().computes() && i < node.info().arity; ++i)
    if (!node.info().takesTruth(i))
      all = unionOf(all, rangeOf(node.operand(i)));
  if (!canNarrow(node.op))
    return 0;
  if (isLogic(node.op) && all.isWithin(truthValues))
    return 1;
  const unsigned width = isModular(node.op) ? std::min(rangeOf(id).width(), used) : all.width();
  const bool shifts = node.op == Op::Shl || node.op == Op::Shr;
  return shifts && !rangeOf(node.operand(1)).isWithin({0, width - 1}) ? 64 : width;
}

void NodeFacts::noteUses(NodeId id) {
  const Node &node = function.nodes[id];
  auto use = [&](NodeId operand, unsigned bits) {
    facts[operand].usedBits = std::max<unsigned>(facts[operand].usedBits, std::max(bits, 8U));
  };
  if (const std::optional<NodeId> whole = extendedBy(id))
    return use(*whole, widthOf(id));
  const std::span operands = function.operands(node);
  if (node.op == Op::FailIf && rangeOf(operands[0]).high == 0)
    return;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    unsigned bits = isModular(node.op) && !node.info().takesTruth(i) ? widthOf(id) : 64;
    if (node.op == Op::Return) {
      const Element element = ports[function.params.size() + i].element;
      if (infoOf(element).isInteger && element != Element::Bool)
        bits = 8 * infoOf(element).bytes;
    }
    use(operands[i], bits);
  }
}

unsigned NodeFacts::laneBitsOf(NodeId id) const {
  const Node &node = function.nodes[id];
  if (widthOf(id) != 0)
    return widthOf(id);
  if (node.op == Op::Call)
    return 64;
  // Masks are as wide as floats.
  if (node.isJump())
    return 32;
  if (node.type != Type::Int)
    return 8 * infoOf(node.type).bytes;
  if (node.op == Op::Param)
    return 8 * infoOf(ports[node.index()].element).bytes;
  return node.op == Op::Truth || node.info().givesTruth() ? 1 : 64;
}

} // namespace rpn
