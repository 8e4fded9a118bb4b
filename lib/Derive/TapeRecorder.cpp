// The counting and the recording version of a function. They differ only in that the first prints
// and the second writes to the tape.
#include "Derive/TapeBlock.h"
#include "IR/ArrayWrites.h"
#include "IR/ControlFlow.h"

namespace rpn::tape {
namespace {

class Recorder {
public:
  Recorder(const Functions &functions, FunctionId id, Pass pass, std::vector<Block> &blocks)
      : functions(functions), self(id), from(functions.derivation.module.functions[id]),
        isActive(functions.derivation.activity.nodes[id]), records(pass == Pass::Recording),
        blocks(blocks), flow(from, ControlFlow::Blocks::EndArrays), rewriter(from),
        block(rewriter, isActive, numberBlocks()), paramBases(from.params.size(), NodeId::None),
        bases(from.nodes.size(), NodeId::None) {}

  Function run() {
    blocks.clear();
    isGradient() ? startGradient() : startPass();
    push({rewriter.integer(0)});
    for (const NodeId id : from.nodes.ids()) {
      const Node &node = from.nodes[id];
      if (flow.isJumpTarget(id))
        push(block.finish(blocks, id));
      while (!liveArrays.empty() && !flow.isInScope(liveArrays.back().array, id))
        liveArrays.pop_back();
      rewriter.startAt(id);
      if (node.op == Op::Return)
        block.add(id);
      if (endsBlock(id))
        push(block.finish(blocks, node.op == Op::Call ? id : id + 1));
      visit(id, node);
      functions.derivation.checkSize(rewriter.to);
    }
    return rewriter.finish();
  }

private:
  enum Count : std::uint8_t { Floats, Adjoints };
  struct LiveArray {
    NodeId array;
    /// The first free base while the array is live.
    NodeId end;
  };

  [[nodiscard]] bool isGradient() const { return records && self == FunctionId::Main; }

  /// Whether the current block's record must be pushed just before this node.
  [[nodiscard]] bool endsBlock(NodeId id) const {
    const Node &node = from.nodes[id];
    return node.isJump() || node.op == Op::Return || functions.isFollowed(self, id);
  }

  [[nodiscard]] IndexVector<NodeId, std::uint32_t> numberBlocks() const {
    IndexVector<NodeId, std::uint32_t> numbers;
    std::uint32_t number = 0;
    for (const NodeId id : from.nodes.ids())
      numbers.add(number += flow.isJumpTarget(id) || endsBlock(id) ? 1 : 0);
    return numbers;
  }

  NodeId addParam(Type type) {
    rewriter.to.params.push_back({.type = type});
    return rewriter.param(rewriter.to.params.size() - 1, type);
  }

  void startPass() {
    for (std::size_t i = 0; i < from.params.size(); ++i)
      if (holdsFloats(from.params[i].type))
        paramBases[i] = addParam(Type::Int);
    firstFree = addParam(Type::Int);
    for (NodeId &count : counts) {
      count = rewriter.variable(Type::Int);
      rewriter.store(count, addParam(Type::Int));
    }
    if (records)
      tape = addParam(Type::FloatArray);
    rewriter.to.results = resultsOfPass(self);
  }

  [[nodiscard]] std::vector<Port> resultsOfPass(FunctionId id) const {
    std::vector<Port> results;
    if (id != FunctionId::Main)
      results = functions.derivation.module.functions[id].results;
    results.insert(results.end(), counts.size(), {.type = Type::Int});
    return results;
  }

  void startGradient() {
    rewriter.place = from.params[functions.derivation.activity.params[self].front()].range;
    const NodeId zero = firstFree = rewriter.integer(0);
    std::vector<NodeId> arguments;
    std::vector<NodeId> given;
    for (std::size_t i = 0; i < from.params.size(); ++i) {
      arguments.push_back(rewriter.param(i, from.params[i].type));
      if (!holdsFloats(from.params[i].type))
        continue;
      given.push_back(paramBases[i] = firstFree);
      firstFree = rewriter.compute(Op::AddInt, firstFree, rewriter.length(arguments.back()));
    }
    arguments.insert(arguments.end(), given.begin(), given.end());
    arguments.insert(arguments.end(), {firstFree, zero, firstFree});
    const NodeId needed =
        rewriter.call(functions.idOf(self, Pass::Counting), arguments, resultsOfPass(self));
    tape = rewriter.newArray(needed + Floats, rewriter.real(0, Type::Float), Type::FloatArray);
    for (NodeId &count : counts)
      count = rewriter.variable(Type::Int);
    rewriter.store(counts[Adjoints], firstFree);
    rewriter.to.results = resultsOfGradient(functions);
  }

  /// Under `--math=fast`, counting and recording may round differently and so take different
  /// branches, which could overrun the tape. So the record's last float is stored first, and keeps
  /// its bounds check.
  void push(const std::vector<NodeId> &record) {
    if (record.empty())
      return;
    const NodeId start = rewriter.load(counts[Floats]);
    auto placeOf = [&](std::size_t i) {
      return rewriter.compute(Op::AddInt, start, rewriter.integer(static_cast<std::int64_t>(i)));
    };
    for (std::size_t i = records ? record.size() : 0; i-- != 0;) {
      const NodeId number = rewriter.convert(record[i], Type::Float);
      Node store{Op::SetElement, Type::Void, {tape, placeOf(i), number}};
      store.isProven = i + 1 != record.size();
      rewriter.add(store);
    }
    rewriter.store(counts[Floats], placeOf(record.size()));
  }

  [[nodiscard]] NodeId baseOf(NodeId array) const {
    const NodeId root = rootOf(from, array);
    return from.nodes[root].op == Op::Param ? paramBases[from.nodes[root].index()] : bases[root];
  }
  [[nodiscard]] NodeId freeBase() const {
    return liveArrays.empty() ? firstFree : liveArrays.back().end;
  }

  void visit(NodeId id, const Node &node) {
    if (node.op == Op::Return)
      return visitReturn(from.operands(node));
    if (functions.isFollowed(self, id))
      return visitCall(id, node);
    const bool isQuiet = records && (node.op == Op::Print || node.op == Op::ShowStack);
    if (isQuiet || (node.op == Op::Result && rewriter.values[id] != NodeId::None))
      return;
    rewriter.copy(id);
    const bool writes = node.op == Op::Store || node.op == Op::SetElement;
    if (!isActive[writes ? node.operand(0) : id])
      return;
    if (node.op == Op::Element || node.op == Op::SetElement)
      block.addAccess(id, baseOf(node.array()));
    else if (node.makesArray() || node.op == Op::ArrayOf)
      visitNewArray(id);
    else if (!isArray(node.type))
      BlockRecorder::isOperation(node) ? block.addOperation(id) : block.add(id);
  }

  void visitNewArray(NodeId id) {
    const NodeId length = rewriter.length(rewriter.values[id]);
    block.add(id, {bases[id] = freeBase(), length});
    const NodeId end = rewriter.compute(Op::AddInt, bases[id], length);
    rewriter.store(counts[Adjoints],
                   rewriter.compute(Op::MaxInt, rewriter.load(counts[Adjoints]), end));
    liveArrays.push_back({id, end});
  }

  void visitCall(NodeId id, const Node &node) {
    std::vector<NodeId> arguments;
    for (const NodeId operand : from.operands(node))
      arguments.push_back(rewriter.values[operand]);
    for (const NodeId operand : from.operands(node))
      if (holdsFloats(from.nodes[operand].type))
        arguments.push_back(baseOf(operand));
    arguments.push_back(freeBase());
    for (const NodeId count : counts)
      arguments.push_back(rewriter.load(count));
    if (records)
      arguments.push_back(tape);
    const std::vector<Port> results = resultsOfPass(node.callee());
    const std::size_t own = results.size() - counts.size();
    const FunctionId callee =
        functions.idOf(node.callee(), records ? Pass::Recording : Pass::Counting);
    NodeId next = rewriter.replaceCall(id, own, callee, arguments, results) + own;
    for (const NodeId count : counts)
      rewriter.store(count, std::exchange(next, next + 1));
    block.add(id);
  }

  void visitReturn(std::span<const NodeId> operands) {
    std::vector<NodeId> results;
    for (const NodeId operand :
         operands.first(records || self != FunctionId::Main ? operands.size() : 0))
      results.push_back(rewriter.values[operand]);
    std::vector added{rewriter.load(counts[Floats]), rewriter.load(counts[Adjoints])};
    if (isGradient()) {
      Recording recording{tape, added[Floats], added[Adjoints], paramBases, results};
      for (const NodeId operand : operands)
        recording.bases.push_back(holdsFloats(from.nodes[operand].type) ? baseOf(operand)
                                                                        : NodeId::None);
      added = addDerivatives(rewriter, functions, recording);
    }
    results.insert(results.end(), added.begin(), added.end());
    rewriter.returnValues(results);
  }

  const Functions &functions;
  const FunctionId self;
  const Function &from;
  const IndexVector<NodeId, bool> &isActive;
  const bool records;
  std::vector<Block> &blocks;
  const ControlFlow flow;
  Rewriter rewriter;
  BlockRecorder block;

  /// The variables that hold the two counts, indexed by Count.
  std::array<NodeId, 2> counts{};
  NodeId tape{};
  NodeId firstFree{};
  std::vector<NodeId> paramBases;
  IndexVector<NodeId, NodeId> bases;
  /// A stack, since the lifetimes of arrays nest.
  std::vector<LiveArray> liveArrays;
};

} // namespace

Function makeRecorder(const Functions &functions, FunctionId id, Pass pass,
                      std::vector<Block> &blocks) {
  return Recorder(functions, id, pass, blocks).run();
}

} // namespace rpn::tape
