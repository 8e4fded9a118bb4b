// No function that runs in lanes is recursive, so each has fixed slots, above those of all that it
// calls. A caller copies its arguments into the callee's first slots, and the results out of the
// next ones.
#include "Quick/Blocks/Translate.h"

#include "IR/ControlFlow.h"
#include "IR/Effects.h"
#include "Quick/Blocks/ArrayRoutines.h"
#include "Quick/Blocks/Masks.h"
#include "Runtime/Execution.h"
#include "rpn/detail/Rules.h"

namespace rpn::quick {
namespace {

/// A function that has been translated.
struct Callee {
  /// The index into BlockProgram::functions.
  std::uint32_t position = 0;
  std::size_t firstSlot = 0;
  std::size_t endSlot = 0;
};

class Translator {
public:
  Translator(BlockProgram &program, const Module &module, const Options &options, FunctionId id,
             const IndexVector<FunctionId, Callee> &callees)
      : program(program), module(module), function(module.functions[id]), callees(callees),
        isMain(id == FunctionId::Main),
        facts(function, std::span(program.ports).first(isMain ? program.ports.size() : 0),
              isMain && options.optLevel > 0 && needsRanges()),
        builder(program, options.math == Math::Strict), blocks(function.nodes.size()),
        firstSlot(findFirstSlot()), masks(builder, function, flow, program.mask, !isMain) {}

  Callee run() {
    builder.reserve(function.nodes.size() + function.results.size());
    for (std::size_t i = 0; i < function.results.size(); ++i) {
      const Element element = plainElementOf(function.results[i].type);
      if (!isMain)
        results.push_back(
            InstructionBuilder::fixed(firstSlot + function.params.size() + i, element));
      else if (returnsEarly())
        results.push_back(builder.variable(element));
    }
    for (const NodeId id : function.nodes.ids()) {
      masks.enter(id);
      translateNode(id);
    }
    masks.enter(function.nodes.nextId());
    if (isMain && !results.empty())
      writeOutputs(results);

    std::size_t endSlot = firstSlot + (isMain ? 0 : function.params.size() + results.size());
    program.functions.push_back(builder.finish(endSlot, flow.loops().empty()));
    return {static_cast<std::uint32_t>(program.functions.size() - 1), firstSlot, endSlot};
  }

private:
  /// Range analysis takes as long as the rest of the translation, and gains nothing without ints.
  [[nodiscard]] bool needsRanges() const {
    return std::ranges::find(function.nodes, Type::Int, &Node::type) != function.nodes.end();
  }

  [[nodiscard]] bool returnsEarly() const {
    return std::ranges::find(function.nodes, Op::Return, &Node::op) != function.nodes.end() - 1;
  }

  [[nodiscard]] std::size_t findFirstSlot() const {
    std::size_t first = program.ports.size() + (program.mask ? 1 : 0);
    for (std::size_t i = 0; callees.size() > 1 && i < function.nodes.size(); ++i)
      if (const Node &node = function.nodes[NodeId(i)]; node.op == Op::Call)
        first = std::max(first, callees[node.callee()].endSlot);
    return first;
  }

  /// The value of a literal, or of an int whose range is one number.
  [[nodiscard]] std::optional<Cell> knownValueOf(NodeId id) const {
    const Node &node = function.nodes[id];
    if (node.isLiteral())
      return node.cell();
    if (node.type != Type::Int || !node.info().computes())
      return std::nullopt;
    const Range range = facts.rangeOf(id);
    return range.low == range.high ? std::optional(Cell{.i = range.low}) : std::nullopt;
  }

  /// Gives the node's value as a block of `element`. A constant is made at its first use, and an
  /// int constant is made again in each width that a user wants.
  Block use(NodeId id, Element element) {
    std::optional<Block> &block = blocks[id];
    if (!block || (block->element != element && knownValueOf(id)))
      block = builder.constant(*knownValueOf(id), element);
    return builder.convert(*block, element);
  }
  /// Gives the node's value in whatever element type it already has.
  Block use(NodeId id) {
    return knownValueOf(id) ? use(id, plainElementOf(function.nodes[id].type)) : *blocks[id];
  }
  Block usePlain(NodeId id) { return use(id, plainElementOf(function.nodes[id].type)); }

  void translateNode(NodeId id) {
    const Node &node = function.nodes[id];
    if (knownValueOf(id))
      return;
    auto plain = [&] { return plainElementOf(node.type); };
    std::optional<Block> &own = blocks[id];
    switch (node.op) {
#include "IR/ComputingCases.inc"
    case Op::UniformPow: own = translateOperation(id); return;
    case Op::Param: own = translateParam(node); return;
    case Op::Bind:
    case Op::NameRef: own = use(node.operand(0)); return;
    case Op::Cast: own = builder.convert(use(node.operand(0)), plain()); return;
    case Op::Truth: own = builder.truthOf(use(node.operand(0))); return;
    case Op::Powi: own = translatePower(node); return;
    case Op::Var: own = builder.variable(plain()); return;
    case Op::Load: own = builder.copy(use(node.variable())); return;
    case Op::Store: return masks.store(use(node.variable()), usePlain(node.stored()));
    case Op::BrFalse:
      return masks.branchIfFalse(builder.truthOf(use(node.condition())), node.target());
    case Op::Jmp: return masks.jump(node.target());
    case Op::Return: return translateReturn(node);
    case Op::Call: return translateCall(id);
    case Op::Result: own = takeResult(function.nodes[node.operand(0)], node.index()); return;
    case Op::ConstantArray:
      own = builder.constant({.pointer = spanOf(module, node)}, Element::Int64);
      return;
    case Op::Borrow: own = usePlain(node.operand(0)); return;
    case Op::Length:
      own = builder.run(lengthRoutine(function.nodes[node.array()].type), plain(),
                        {use(node.array())});
      return;
    case Op::Element:
      own = builder.run(elementRoutine(node.type), plain(),
                        {use(node.array()), usePlain(node.position())});
      return;
    case Op::FailIf: return translateCheck(id);
    case Op::Step: return builder.add(Instruction::Kind::CountStep, 0, {usePlain(node.operand(0))});

    case Op::Int:
    case Op::Float:
    case Op::String:
    case Op::Parts:
    case Op::BlockStart:
    case Op::BlockEnd:
    case Op::ShowStack: return;

#include "IR/ExpandedCases.inc"
#include "IR/SourceCases.inc"
      unreachable("the module has been lowered");
    case Op::Print:
    case Op::NewArray:
    case Op::NewPairArray:
    case Op::Keep:
    case Op::SetElement:
    case Op::Release:
    case Op::HasNoMemory:
    case Op::IsTooDeep: unreachable("such a program does not run in lanes");
#include "IR/FrameCases.inc"
      unreachable("quick code is not outlined");
    }
  }

  Block translateOperation(NodeId id) {
    const Node &node = function.nodes[id];
    const std::span operands = function.operands(node);
    // The last operand is a float if any is.
    Element lane = plainElementOf(function.nodes[operands.back()].type);
    if (const unsigned width = facts.widthOf(id); width != 0) {
      lane = laneElements[std::countr_zero(std::max(width, 8U) / 8)];
      if (const std::optional<NodeId> whole = facts.extendedBy(id))
        return use(*whole, lane);
    }
    const RoutineKey key{node.op, lane};
    std::array<Block, 3> inputs;
    for (std::size_t i = 0; i < operands.size(); ++i)
      inputs[i] = key.info().takesTruth(i) ? builder.truthOf(use(operands[i]))
                                           : use(operands[i], key.elementOf(i));
    Block result = builder.compute(node.op, lane, std::span(inputs).first(operands.size()));
    result.isTruth |= result.element == Element::Int8 && facts.rangeOf(id).isWithin({0, 1});
    return result;
  }

  /// The first half of converting a column from Int64 to float32, which rounds by way of a double
  /// as a scalar argument does. Other blocks are given back unchanged.
  Block roundAsArgument(Block block, Element to) {
    return to == Element::Float32 && block.element == Element::Int64
               ? builder.convert(block, Element::Float64)
               : block;
  }

  Block translateParam(const Node &node) {
    const Element plain = plainElementOf(node.type);
    if (!isMain)
      return InstructionBuilder::fixed(firstSlot + node.index(), plain);
    const PortLayout &port = program.ports[node.index()];
    Block column = InstructionBuilder::fixed(node.index(), port.element);
    column.isUniform = port.access == Access::Uniform;
    return node.type == Type::Int ? column : builder.convert(roundAsArgument(column, plain), plain);
  }

  Block translatePower(const Node &node) {
    const Element lane = plainElementOf(node.type);
    auto apply = [&](Op operation) {
      return [=, this](Block a, Block b) { return builder.compute(operation, lane, {a, b}); };
    };
    const Block one = node.integer() > 0 ? Block() : builder.constant(toCell(1.0, node.type), lane);
    return detail::multipliedPower(usePlain(node.operand(0)), node.integer(), one, apply(Op::Mul),
                                   apply(Op::Div));
  }

  void translateCheck(NodeId id) {
    const Node &node = function.nodes[id];
    const std::span operands = function.operands(node);
    if (const std::optional<Cell> known = knownValueOf(operands[0]); known && known->i == 0)
      return;
    const Block fails = masks.amongActive(builder.truthOf(use(operands[0])));
    const Block a = operands.size() > 1 ? use(operands[1]) : fails;
    const Block b = operands.size() > 2 ? use(operands[2]) : fails;
    builder.add(Instruction::Kind::Check, program.checks.size(), {fails, a, b});
    program.checks.push_back({{node.fault(), function.ranges[id]}, {a.element, b.element}});
  }

  void translateCall(NodeId id) {
    const Node &node = function.nodes[id];
    const Callee &callee = callees[node.callee()];
    for (std::size_t slot = callee.firstSlot; const NodeId argument : function.operands(node))
      builder.copyInto(
          InstructionBuilder::fixed(slot++, plainElementOf(function.nodes[argument].type)),
          use(argument));
    builder.add(Instruction::Kind::Call, callee.position);
    if (node.type != Type::Void)
      blocks[id] = takeResult(node, 0);
  }

  Block takeResult(const Node &call, std::size_t position) {
    const Function &callee = module.functions[call.callee()];
    return builder.copy(InstructionBuilder::fixed(callees[call.callee()].firstSlot +
                                                      callee.params.size() + position,
                                                  plainElementOf(callee.results[position].type)));
  }

  void translateReturn(const Node &node) {
    const std::span operands = function.operands(node);
    if (isMain && results.empty()) {
      std::vector<Block> values;
      for (const NodeId each : operands)
        values.push_back(use(each));
      writeOutputs(values);
    }
    for (std::size_t i = 0; i < results.size(); ++i)
      masks.store(results[i], usePlain(operands[i]));
    masks.leave();
  }

  /// The outputs are written by the last instructions, so every check has run by then.
  void writeOutputs(std::span<Block> values) {
    // An output column may alias an input that is itself a later result, so copy such inputs first.
    for (Block &value : values)
      if (values.size() > 1 && !value.isUniform && value.place < Place(program.inputCount))
        value = builder.copy(value);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t port = program.inputCount + i;
      const Element element = program.ports[port].element;
      builder.copyInto(InstructionBuilder::fixed(port, element),
                       roundAsArgument(values[i], element), values.size() == 1);
    }
  }

  BlockProgram &program;
  const Module &module;
  const Function &function;
  const IndexVector<FunctionId, Callee> &callees;
  const bool isMain;
  const ControlFlow flow{function};
  const NodeFacts facts;
  InstructionBuilder builder;
  IndexVector<NodeId, std::optional<Block>> blocks;
  const std::size_t firstSlot;
  Masks masks;
  /// The blocks in which a Return leaves its values. Empty if it writes straight to the outputs.
  std::vector<Block> results;
};

} // namespace

BlockProgram translate(const Module &module, std::span<const PortLayout> ports,
                       const Options &options) {
  assert(module.isLowered());
  BlockProgram program;
  program.ports.assign(ports.begin(), ports.end());
  program.inputCount = module.main().params.size();
  for (const PortLayout &port : ports)
    if (port.access != Access::Unused && port.access != Access::Uniform)
      program.widest = std::max<std::size_t>(program.widest, infoOf(port.element).bytes);
  auto needsMask = [&](const Node &node) {
    return node.isJump() || node.op == Op::Call ||
           (node.op == Op::Return && &node != &module.main().nodes.back());
  };
  if (std::ranges::any_of(module.main().nodes, needsMask))
    program.mask = static_cast<Place>(ports.size());

  IndexVector<FunctionId, Callee> callees(module.functions.size());
  for (const FunctionId id : listCalleesFirst(module))
    callees[id] = Translator(program, module, options, id, callees).run();
  program.roundsToNearest =
      options.math != Math::Strict && findEffects(module)[FunctionId::Main].callsLibrary;
  program.placeCount = callees[FunctionId::Main].endSlot;
  return program;
}

} // namespace rpn::quick
