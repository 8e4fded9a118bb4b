// A function may be cut anywhere, even inside arms and loops. What is left of it, the *driver*,
// calls the pieces in order, and values cross the cuts in the slots of a frame.
//
// If a jump crosses a cut or the function returns early, each piece takes the index of the node at
// which to start, and returns the index at which to continue. The driver dispatches on that index,
// in a loop.
#include "Transform/Outline/OutlinePlan.h"
#include "Transform/Transforms.h"

#include <cstdlib>
#include <map>

namespace rpn {
namespace {

/// Where the parameters and results are while the pieces run. Many parameters, or several results,
/// already have a frame to themselves. Otherwise they take the first slots of the pieces' frame.
struct Layout {
  explicit Layout(const Function &function)
      : hasParamFrame(function.hasManyParams()), hasResultFrame(function.results.size() > 1),
        firstFreeSlot(function.results.size() == 1 ? 1 : 0) {
    for (const Port &param : function.params) {
      const auto position = static_cast<std::uint32_t>(paramSlots.size());
      paramSlots.push_back(hasParamFrame ? position : firstFreeSlot);
      firstFreeSlot += hasParamFrame ? 0 : isArray(param.type) ? 2 : 1;
    }
  }

  bool hasParamFrame;
  bool hasResultFrame;
  std::uint32_t firstFreeSlot;
  std::vector<std::uint32_t> paramSlots;
};

Node loadSlot(Type type, NodeId frame, std::size_t slot) {
  return Node{Op::LoadSlot, type, {frame}}.with(slot);
}

class Outliner {
public:
  Outliner(const Function &whole, const OutlineLimits &limits)
      : whole(whole), limits(limits), layout(whole),
        plan(whole, limits.pieceSize, layout.firstFreeSlot), values(whole.nodes.size()) {
    if (plan.returnsOnce)
      for (const NodeId result : whole.operands(whole.nodes.back()))
        resultPositions.emplace(result, resultPositions.size());
  }

  /// Appends the pieces to `functions`, and gives what is left of the function.
  Function run(IndexVector<FunctionId, Function> &functions) {
    const FunctionId firstPiece = functions.nextId();
    for (std::size_t i = 0; i + 1 < plan.cuts.size(); ++i)
      functions.add(makePiece({plan.cuts[i], plan.cuts[i + 1]}));
    return makeDriver(firstPiece);
  }

private:
  NodeId add(Node node) { return out.append(node, place); }
  /// Unless the pieces run strictly in sequence, the store is a masked AssignSlot: in a kernel,
  /// lanes that are elsewhere in the function may be using the same slot.
  [[nodiscard]] Node storeSlot(NodeId into, std::size_t slot, NodeId value,
                               Op op = Op::StoreSlot) const {
    return Node{plan.isSequential ? op : Op::AssignSlot, Type::Void, {into, value}}.with(slot);
  }
  NodeId addLabel(NodeId label) { return add(Node::ofInt(raw(label))); }
  NodeId addIf(NodeId condition) { return add({Op::BrFalse, Type::Void, {condition}}); }
  NodeId addCompare(Op op, NodeId value, NodeId label) {
    return add({op, Type::Int, {value, addLabel(label)}});
  }

  Function makePiece(IndexRange<NodeId> range) {
    out = Function();
    out.kind = Function::Kind::Piece;
    out.range = place = whole.ranges[range.first];
    auto addParam = [&](Type type) {
      out.params.push_back({NameId::None, type});
      return add(Node{Op::Param, type}.with(out.params.size() - 1));
    };
    frame = addParam(Type::Frame);
    paramFrame = layout.hasParamFrame ? addParam(Type::Frame) : frame;
    resultFrame = layout.hasResultFrame ? addParam(Type::Frame) : frame;
    jumps.clear();
    if (!plan.isSequential) {
      out.results = {{NameId::None, Type::Int}};
      const NodeId start = addParam(Type::Int);
      for (const NodeId id : IndexRange<NodeId>{range.first + 1, range.last})
        if (plan.isEntry[id])
          jumps.emplace(id, addIf(addCompare(Op::NeInt, start, id)));
    }

    std::vector<NodeId> labels;
    for (const NodeId id : range) {
      labels.push_back(out.nodes.nextId());
      copy(id);
    }
    leaveFor(range.last);
    NodeId latestExit = NodeId::None;
    NodeId stub{};
    for (const auto &[target, jump] : jumps) {
      const bool isInside = target >= range.first && target < range.last;
      if (!isInside && std::exchange(latestExit, target) != target) {
        stub = out.nodes.nextId();
        leaveFor(target);
      }
      out.nodes[jump] =
          out.nodes[jump].with(isInside ? labels[raw(target) - raw(range.first)] : stub);
    }
    return std::move(out);
  }

  void leaveFor(NodeId target) {
    const std::vector<NodeId> label(plan.isSequential ? 0 : 1,
                                    plan.isSequential ? NodeId{} : addLabel(target));
    out.append({Op::Return}, label, place);
  }

  NodeId repeat(const Node &node) {
    return add(node.op == Op::Param
                   ? loadSlot(node.type, paramFrame, layout.paramSlots[node.index()])
                   : node);
  }

  NodeId use(NodeId used, NodeId user) {
    const Node &node = whole.nodes[used];
    if (OutlinePlan::isRepeatable(node))
      return repeat(node);
    if (plan.segments[used] == plan.segments[user])
      return values[used];
    return add(loadSlot(node.type, frame, plan.slots[used]));
  }

  void copy(NodeId id) {
    const Node &node = whole.nodes[id];
    place = whole.ranges[id];
    if (!copyAccess(id))
      copyPlain(id);
    // Nothing may come between a call and its further results.
    if (id + 1 < whole.nodes.nextId() && whole.nodes[id + 1].op == Op::Result)
      return;
    for (const NodeId made :
         IndexRange<NodeId>{node.op == Op::Result ? node.operand(0) : id, id + 1})
      publish(made);
  }

  /// Copies a Return, or a Var, Load or Store whose variable is in a slot. False for other nodes.
  bool copyAccess(NodeId id) {
    const Node &node = whole.nodes[id];
    if (node.op == Op::Return) {
      const auto results = whole.operands(node);
      for (std::size_t i = 0; !plan.returnsOnce && i < results.size(); ++i)
        add(storeSlot(resultFrame, i, use(results[i], id), Op::AssignSlot));
      leaveFor(whole.nodes.nextId());
      return true;
    }
    if (node.op != Op::Var && node.op != Op::Load && node.op != Op::Store)
      return false;
    const std::uint32_t slot = plan.slots[node.op == Op::Var ? id : node.operand(0)];
    if (slot == OutlinePlan::noSlot)
      return false;
    if (node.op == Op::Load)
      values[id] = add(loadSlot(node.type, frame, slot));
    else if (node.op == Op::Var)
      add(storeSlot(frame, slot, add(Node::literal({}, node.type))));
    else
      add(storeSlot(frame, slot, use(node.operand(1), id), Op::AssignSlot));
    return true;
  }

  void copyPlain(NodeId id) {
    Node node = whole.nodes[id];
    if (OutlinePlan::isRepeatable(node))
      return;
    operands.clear();
    for (const NodeId operand : whole.operands(node))
      operands.push_back(use(operand, id));
    if (node.info().arity == variadic) {
      values[id] = out.append(node, operands, place);
      return;
    }
    std::ranges::copy(operands, node.fields.begin());
    values[id] = add(node);
    if (node.isJump())
      jumps.emplace(node.target(), values[id]);
  }

  /// Stores a value in its slot, if it has one, and in the slot of each result that it supplies.
  void publish(NodeId id) {
    if (plan.slots[id] != OutlinePlan::noSlot && whole.nodes[id].op != Op::Var)
      add(storeSlot(frame, plan.slots[id], values[id]));
    for (auto [result, end] = resultPositions.equal_range(id); result != end; ++result)
      add(storeSlot(resultFrame, result->second, use(id, id)));
  }

  Function makeDriver(FunctionId firstPiece) {
    out = {whole.name, whole.kind, whole.range, whole.params, whole.results, {}, {}, {}};
    place = whole.ranges.front();
    const bool isOnHeap = plan.slotCount > limits.mostStackSlots;
    frame = add(Node{isOnHeap ? Op::HeapFrame : Op::StackFrame, Type::Frame}.with(plan.slotCount));
    std::vector<NodeId> frames{frame};
    if (layout.hasParamFrame)
      frames.push_back(add({Op::ParamFrame, Type::Frame}));
    if (layout.hasResultFrame)
      frames.push_back(add({Op::ResultFrame, Type::Frame}));
    for (std::size_t i = 0; !layout.hasParamFrame && i < whole.params.size(); ++i)
      add(storeSlot(frame, layout.paramSlots[i],
                    add(Node{Op::Param, whole.params[i].type}.with(i))));

    if (plan.isSequential)
      for (std::size_t i = 0; i + 1 < plan.cuts.size(); ++i)
        out.append(Node{Op::Call}.with(firstPiece + i), frames, place);
    else
      addDispatch(firstPiece, frames);

    std::vector<NodeId> results;
    if (whole.results.size() == 1)
      results.push_back(add(loadSlot(whole.resultType(), frame, 0)));
    if (isOnHeap)
      add({Op::Release, Type::Void, {frame}});
    out.append({Op::Return}, results, place);
    return std::move(out);
  }

  void addDispatch(FunctionId firstPiece, std::vector<NodeId> arguments) {
    const NodeId next = add(Node{Op::Var, Type::Int}.with(NameId::None));
    const NodeId header = out.nodes.nextId();
    NodeId &label = arguments.emplace_back();
    for (std::size_t i = 0; i + 1 < plan.cuts.size(); ++i) {
      label = add({Op::Load, Type::Int, {next}});
      const NodeId hasCome = addCompare(Op::GeInt, label, plan.cuts[i]);
      const NodeId skip = addIf(
          add({Op::BitAnd, Type::Int, {hasCome, addCompare(Op::LtInt, label, plan.cuts[i + 1])}}));
      const NodeId call =
          out.append(Node{Op::Call, Type::Int}.with(firstPiece + i), arguments, place);
      add({Op::Store, Type::Void, {next, call}});
      out.land(skip);
    }
    const NodeId done =
        addIf(addCompare(Op::LtInt, add({Op::Load, Type::Int, {next}}), plan.cuts.back()));
    add(Node{Op::Jmp}.with(header));
    out.land(done);
  }

  const Function &whole;
  const OutlineLimits &limits;
  const Layout layout;
  const OutlinePlan plan;
  std::multimap<NodeId, std::size_t> resultPositions;
  /// The copy of each node of the current piece.
  IndexVector<NodeId, NodeId> values;

  Function out;
  SourceRange place;
  NodeId frame{};
  NodeId paramFrame{};
  NodeId resultFrame{};
  /// The piece's jumps, by their target in the whole function.
  std::multimap<NodeId, NodeId> jumps;
  std::vector<NodeId> operands;
};

} // namespace

static const OutlineLimits currentLimits = []() noexcept {
  const char *setting = std::getenv("RPN_PIECE_SIZE"); // NOLINT(concurrency-mt-unsafe)
  const std::size_t size = setting ? std::strtoul(setting, nullptr, 10) : 0;
  return size == 0 ? OutlineLimits() : OutlineLimits{2 * size, size, size};
}();

const OutlineLimits &OutlineLimits::current() { return currentLimits; }

bool needsOutlining(const Module &module) {
  return std::ranges::any_of(module.functions, [&](const Function &function) {
    return function.nodes.size() > currentLimits.largestFunction;
  });
}

bool outline(Module &module) {
  for (const FunctionId id : module.functions.ids()) {
    if (module.functions[id].nodes.size() <= currentLimits.largestFunction)
      continue;
    const Function whole = std::move(module.functions[id]);
    Function driver = Outliner(whole, currentLimits).run(module.functions);
    module.functions[id] = std::move(driver);
  }
  return true;
}

} // namespace rpn
