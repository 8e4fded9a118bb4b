// The replaying version of a function: one loop, which reads a block's number from the top of the
// tape, finds that block's code by binary search, and pops its record. The number 0 ends the loop.
#include "Derive/Rules.h"
#include "Derive/Tape.h"

#include <numeric>

namespace rpn::tape {
namespace {

class Replayer {
public:
  Replayer(const Functions &functions, FunctionId id, std::span<const Block> blocks)
      : functions(functions), self(id), from(functions.derivation.module.functions[id]),
        isActive(functions.derivation.activity.nodes[id]), blocks(blocks),
        variables(from.nodes.size(), NodeId::None),
        paramVariables(from.params.size(), NodeId::None) {
    to.name = from.name;
    to.range = from.range;
    to.results = resultsOfReplayer(functions, id);
    builder.origin = Origin::Rule;
  }

  Function run() {
    declare();
    const NodeId count = builder.load(size);
    const NodeId last = builder.compute(Op::SubInt, count, builder.integer(1));
    const NodeId number = readInt(last);
    const NodeId exit = builder.branchIfFalse(number);
    bisect(number, 0, blocks.size());
    builder.addProven(Node{Op::Jmp}.with(count));
    builder.land(exit);
    std::vector results{pop(1)};
    for (const std::size_t position : functions.activeNumbers(self))
      results.push_back(builder.load(paramVariables[position]));
    builder.returnValues(results);
    return std::move(to);
  }

private:
  NodeId addParam(Type type) {
    to.params.push_back({.type = type});
    return builder.param(to.params.size() - 1, type);
  }

  [[nodiscard]] bool carries(NodeId id) const {
    return isActive[id] && isFloat(from.nodes[id].type);
  }

  /// Adds the parameters and variables. An adjoint needs a variable if it outlives a block.
  void declare() {
    tape = addParam(Type::FloatArray);
    adjoints = addParam(Type::FloatArray);
    size = builder.variable(Type::Int);
    builder.store(size, addParam(Type::Int));
    for (std::size_t i = 0; i < from.results.size(); ++i)
      seeds.push_back(addParam(Type::Float));
    for (const std::size_t position : functions.activeNumbers(self))
      paramVariables[position] = builder.variable(Type::Float);
    auto needVariable = [&](NodeId id) {
      if (carries(id) && variables[id] == NodeId::None)
        variables[id] = builder.variable(Type::Float);
    };
    for (const Block &block : blocks) {
      for (const Entry &entry : block.entries) {
        if (from.nodes[entry.node].op == Op::Var)
          needVariable(entry.node);
        for (const NodeId operand : from.operands(from.nodes[entry.node]))
          if (operand < block.first)
            needVariable(operand);
        for (const Partial &partial : entry.partials)
          if (partial.by < block.first)
            needVariable(partial.by);
      }
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the number of blocks.
  void bisect(NodeId number, std::size_t first, std::size_t end) {
    if (end - first == 1)
      replay(blocks[first]);
    if (end - first <= 1)
      return;
    const std::size_t middle = std::midpoint(first, end);
    const NodeId bound = builder.integer(static_cast<std::int64_t>(middle));
    const NodeId branch = builder.branchIfFalse(builder.compute(Op::LeInt, number, bound));
    bisect(number, first, middle);
    const NodeId skip = builder.jump();
    builder.land(branch);
    bisect(number, middle, end);
    builder.land(skip);
  }

  NodeId offset(NodeId start, std::size_t by) {
    return builder.compute(Op::AddInt, start, builder.integer(static_cast<std::int64_t>(by)));
  }

  NodeId readInt(NodeId place) {
    return builder.addProven({Op::ToInt, Type::Int, {builder.provenElement(tape, place)}});
  }

  /// Pops `count` floats, and gives the tape's new size.
  NodeId pop(std::size_t count) {
    const NodeId before = builder.load(size);
    const NodeId after =
        builder.compute(Op::SubInt, before, builder.integer(static_cast<std::int64_t>(count)));
    builder.store(size, after);
    return after;
  }

  void replay(const Block &block) {
    current = &block;
    start = pop(block.size);
    for (std::size_t i = block.entries.size(); i-- != 0;) {
      builder.place = from.ranges[block.entries[i].node];
      visit(block.entries[i]);
      functions.derivation.checkSize(to);
    }
  }

  NodeId sum(NodeId a, NodeId b) {
    return a == zeroNode ? b : b == zeroNode ? a : builder.add({Op::Add, Type::Float, {a, b}});
  }
  NodeId zero() { return builder.real(0, Type::Float); }

  void addTo(NodeId variable, NodeId adjoint) {
    if (adjoint != zeroNode)
      builder.store(variable, sum(builder.load(variable), adjoint));
  }
  NodeId clear(NodeId variable) {
    const NodeId adjoint = builder.load(variable);
    builder.store(variable, zero());
    return adjoint;
  }
  /// Gives an element's adjoint, and zeroes it. No bounds check is needed, since the recording
  /// version has found how long the vector must be.
  NodeId clearElement(NodeId place) {
    const NodeId adjoint = builder.provenElement(adjoints, place);
    builder.setProvenElement(adjoints, place, zero());
    return adjoint;
  }

  void give(NodeId used, NodeId adjoint) {
    if (!carries(used) || adjoint == zeroNode)
      return;
    if (used < current->first)
      return addTo(variables[used], adjoint);
    if (const auto [known, isNew] = pending.try_emplace(used, adjoint); !isNew)
      known->second = sum(known->second, adjoint);
  }

  /// Gives the adjoint that the node's users have accumulated, and resets it to zero.
  NodeId take(NodeId id) {
    const auto own = pending.extract(id);
    return sum(own ? own.mapped() : zeroNode,
               variables[id] == NodeId::None ? zeroNode : clear(variables[id]));
  }

  NodeId times(NodeId adjoint, const Partial &partial) {
    if (partial.position) {
      const NodeId recorded = builder.provenElement(tape, offset(start, *partial.position));
      adjoint = builder.add({Op::Chain, Type::Float, {adjoint, recorded}});
    }
    return partial.factor == 1
               ? adjoint
               : builder.add(
                     {Op::Mul, Type::Float, {adjoint, builder.real(partial.factor, Type::Float)}});
  }

  void visit(const Entry &entry) {
    const NodeId id = entry.node;
    const Node &node = from.nodes[id];
    const std::span operands = from.operands(node);
    auto recorded = [&](std::size_t i) {
      const NodeId number = readInt(offset(start, entry.position + i));
      return builder.compute(Op::AddInt, number, builder.integer(entry.offset));
    };
    switch (node.op) {
    case Op::Return:
      for (std::size_t i = 0; i < operands.size(); ++i)
        give(operands[i], seeds[i]);
      return;
    case Op::Call: return visitCall(id, node);
    case Op::Param: return addTo(paramVariables[node.index()], take(id));
    case Op::Var: clear(variables[id]); return;
    case Op::Load: return addTo(variables[node.variable()], take(id));
    case Op::Store: return give(node.stored(), clear(variables[node.variable()]));
    case Op::SetElement: return give(node.stored(), clearElement(recorded(0)));
    case Op::Element: return addToElement(recorded(0), take(id));
    case Op::ArrayOf:
      for (std::size_t i = 0; i < operands.size(); ++i)
        give(operands[i], clearElement(offset(recorded(0), i)));
      return;
    case Op::NewArray:
    case Op::NewPairArray: {
      const NodeId base = recorded(0);
      return visitCopies(operands.subspan(1), base, recorded(1));
    }
    default: break;
    }
    if (const NodeId adjoint = take(id); adjoint != zeroNode)
      for (const Partial &partial : entry.partials)
        give(partial.by, times(adjoint, partial));
  }

  void addToElement(NodeId place, NodeId adjoint) {
    if (adjoint != zeroNode)
      builder.setProvenElement(adjoints, place,
                               sum(builder.provenElement(adjoints, place), adjoint));
  }

  /// Replays a new array that was filled with one number, or with two in turn. Each of these
  /// `parts` gets the sum of the adjoints of its copies.
  void visitCopies(std::span<const NodeId> parts, NodeId base, NodeId length) {
    const NodeId shift = builder.integer(std::ssize(parts) - 1);
    const NodeId copies = builder.compute(Op::Shr, length, shift);
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const NodeId total = builder.variable(Type::Float);
      const NodeId first = offset(base, part);
      builder.countFrom(builder.integer(0), copies, [&](NodeId i) {
        addTo(total,
              clearElement(builder.compute(Op::AddInt, first, builder.compute(Op::Shl, i, shift))));
      });
      give(parts[part], builder.load(total));
    }
  }

  void visitCall(NodeId id, const Node &node) {
    std::vector arguments{tape, adjoints, builder.load(size)};
    const Function &callee = functions.derivation.module.functions[node.callee()];
    for (std::size_t i = 0; i < callee.results.size(); ++i) {
      const NodeId adjoint = take(id + i);
      arguments.push_back(adjoint == zeroNode ? zero() : adjoint);
    }
    NodeId next = builder.call(functions.idOf(node.callee(), Pass::Replaying), arguments,
                               resultsOfReplayer(functions, node.callee()));
    builder.store(size, std::exchange(next, next + 1));
    for (const std::size_t position : functions.activeNumbers(node.callee()))
      give(from.operands(node)[position], std::exchange(next, next + 1));
  }

  const Functions &functions;
  const FunctionId self;
  const Function &from;
  const IndexVector<NodeId, bool> &isActive;
  const std::span<const Block> blocks;
  Function to;
  NodeBuilder builder{to, from.range};

  /// The two array parameters.
  NodeId tape{};
  NodeId adjoints{};
  /// These three name variables: for the tape's size, and for the adjoints of nodes and parameters.
  NodeId size{};
  IndexVector<NodeId, NodeId> variables;
  std::vector<NodeId> paramVariables;
  std::vector<NodeId> seeds;

  const Block *current = nullptr;
  /// Where the current block's record starts on the tape.
  NodeId start{};
  /// The adjoints accumulated so far for the nodes of the current block.
  std::map<NodeId, NodeId> pending;
};

} // namespace

std::vector<Port> resultsOfReplayer(const Functions &functions, FunctionId id) {
  std::vector<Port> results(1, {.type = Type::Int});
  results.resize(1 + functions.activeNumbers(id).size(), {.type = Type::Float});
  return results;
}

Function makeReplayer(const Functions &functions, FunctionId id, std::span<const Block> blocks) {
  return Replayer(functions, id, blocks).run();
}

} // namespace rpn::tape
