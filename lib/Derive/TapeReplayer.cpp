// The replaying pass: one loop, which pops the number of a block and goes to it by bisection.
#include "Derive/Rules.h"
#include "Derive/Tape.h"

#include <cmath>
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
    const NodeId count = builder.load(intCount);
    const NodeId last = builder.compute(Op::SubInt, count, builder.integer(1));
    const NodeId number = builder.provenElement(ints, last);
    const NodeId exit = builder.branchIfFalse(number);
    bisect(number, 0, blocks.size());
    builder.addProven(Node{Op::Jmp}.with(count));
    builder.land(exit);
    std::vector results{builder.load(floatCount), pop(intCount, 1)};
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

  /// An adjoint needs a variable if it must last from one block to another.
  void declare() {
    floats = addParam(Type::FloatArray);
    ints = addParam(Type::IntArray);
    adjoints = addParam(Type::FloatArray);
    for (NodeId *count : {&floatCount, &intCount}) {
      *count = builder.variable(Type::Int);
      builder.store(*count, addParam(Type::Int));
    }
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

  /// Gives the new count.
  NodeId pop(NodeId count, std::size_t by) {
    const NodeId before = builder.load(count);
    const NodeId after =
        builder.compute(Op::SubInt, before, builder.integer(static_cast<std::int64_t>(by)));
    builder.store(count, after);
    return after;
  }

  void replay(const Block &block) {
    current = &block;
    firstFloat = pop(floatCount, block.floatCount);
    firstInt = pop(intCount, block.intCount);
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
  /// The vector is as long as the recording pass has found it must be.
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

  /// All that the users of a node have given it since it ran.
  NodeId take(NodeId id) {
    const auto own = pending.extract(id);
    return sum(own ? own.mapped() : zeroNode,
               variables[id] == NodeId::None ? zeroNode : clear(variables[id]));
  }

  NodeId times(NodeId adjoint, const Partial &partial) {
    if (adjoint == zeroNode || partial.kind == Partial::Kind::Zero)
      return zeroNode;
    if (partial.kind == Partial::Kind::Recorded)
      return builder.add(
          {Op::Chain,
           Type::Float,
           {adjoint, builder.provenElement(floats, offset(firstFloat, partial.position))}});
    if (partial.constant == 1)
      return adjoint;
    return builder.add({std::isnormal(partial.constant) ? Op::Mul : Op::Chain,
                        Type::Float,
                        {adjoint, builder.real(partial.constant, Type::Float)}});
  }

  void visit(const Entry &entry) {
    const NodeId id = entry.node;
    const Node &node = from.nodes[id];
    const std::span operands = from.operands(node);
    auto recorded = [&](std::size_t i) {
      return builder.provenElement(ints, offset(firstInt, entry.firstInt + i));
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
    const NodeId adjoint = take(id);
    const bool onlyMoves = node.isAlias() || node.op == Op::Cast;
    for (std::size_t i = 0; i < operands.size(); ++i)
      give(operands[i], onlyMoves ? adjoint : times(adjoint, entry.partials[i]));
  }

  void addToElement(NodeId place, NodeId adjoint) {
    if (adjoint != zeroNode)
      builder.setProvenElement(adjoints, place,
                               sum(builder.provenElement(adjoints, place), adjoint));
  }

  /// The array was filled with one number, or with two in turn.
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
    std::vector arguments{floats, ints, adjoints, builder.load(floatCount), builder.load(intCount)};
    const Function &callee = functions.derivation.module.functions[node.callee()];
    for (std::size_t i = 0; i < callee.results.size(); ++i) {
      const NodeId adjoint = take(id + i);
      arguments.push_back(adjoint == zeroNode ? zero() : adjoint);
    }
    NodeId next = builder.call(functions.idOf(node.callee(), Pass::Replaying), arguments,
                               resultsOfReplayer(functions, node.callee()));
    for (const NodeId count : {floatCount, intCount})
      builder.store(count, std::exchange(next, next + 1));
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

  /// Arrays.
  NodeId floats{};
  NodeId ints{};
  NodeId adjoints{};
  /// Variables.
  NodeId floatCount{};
  NodeId intCount{};
  IndexVector<NodeId, NodeId> variables;
  std::vector<NodeId> paramVariables;
  std::vector<NodeId> seeds;

  const Block *current = nullptr;
  /// Where its record starts.
  NodeId firstFloat{};
  NodeId firstInt{};
  /// The adjoints so far of its own nodes.
  std::map<NodeId, NodeId> pending;
};

} // namespace

std::vector<Port> resultsOfReplayer(const Functions &functions, FunctionId id) {
  std::vector<Port> results(2, {.type = Type::Int});
  results.resize(2 + functions.activeNumbers(id).size(), {.type = Type::Float});
  return results;
}

Function makeReplayer(const Functions &functions, FunctionId id, std::span<const Block> blocks) {
  return Replayer(functions, id, blocks).run();
}

} // namespace rpn::tape
