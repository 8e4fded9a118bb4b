// The size of a function's frame is known only once its body is written. So the body is written
// first, after a gap, and the prologue is then copied into the end of that gap. Every Return leads
// to one shared epilogue.
#include "Quick/Scalar/FunctionWriter.h"

#include "IR/Parts.h"
#include "Quick/Scalar/Meter.h"
#include "Runtime/CodePages.h"
#include "Runtime/Symbols.h"

namespace rpn::quick {
namespace {

/// Implements IsTooDeep. This function's frame address stands in for the stack pointer of the quick
/// code that calls it.
std::int64_t isTooDeep(Execution *execution, std::uint64_t depth) {
  const auto top = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  const bool lacksStack = top < execution->stack_floor;
  // Ask for LLVM's code at once: its frames are smaller than those of quick code, and may well fit.
  if (lacksStack) [[unlikely]]
    execution->serve([&] { execution->reportWork(true); });
  return depth == 0 || lacksStack ? 1 : 0;
}

void countSteps(Execution *execution, std::uint64_t site, std::int64_t count) {
  execution->fuel -= count;
  if (execution->fuel < 0)
    execution->serve([&] { execution->refuel(Site::unpack(site)); });
}

Operand constantOf(std::uint64_t bits) {
  return Operand::constant(static_cast<std::int64_t>(bits));
}

class FunctionWriter {
public:
  FunctionWriter(Unit &unit, FunctionId id, const ScalarCode::Style &style)
      : unit(unit), assembler(unit.assembler), function(unit.host.module.functions[id]),
        style(style), isMain(id == FunctionId::Main), isDirect(isMain && style.isDirect),
        values(assembler, unit.host.module, function, flow, isDirect),
        operations(assembler, values, function, flow),
        meter(assembler, operations, function, style) {}

  Entries write() {
    const std::size_t gap = codeMargin + 128 + (isDirect ? 64 * function.params.size() : 0);
    std::memset(assembler.code.extend(gap), 0, gap);
    const std::size_t body = assembler.code.size();
    if (!isMain)
      meter.countEntry();
    for (const NodeId id : function.nodes.ids()) {
      if (flow.isJumpTarget(id))
        placeLabel(id);
      writeNode(id);
      values.finish(id);
    }
    for (const auto &[jump, target] : jumps)
      assembler.aim(jump, target == NodeId::None ? assembler.code.size() : labels[target]);
    const StackFrame frame{savedRegisters(), values.frameBytes() + keptParamCount() * sizeof(Cell),
                           makesCalls || operations.callCount != 0};
    writeEpilogue(frame);

    const Entries written = writePrologue(frame);
    const std::size_t size = assembler.code.size() - written.start;
    assert(codeMargin + size <= gap);
    std::memcpy(assembler.code.data() + body - size, assembler.code.data() + written.start, size);
    const std::size_t back = assembler.code.size() - body;
    assembler.code.truncate(written.start);
    return {written.start - back, written.counted - back, written.plain - back};
  }

private:
  [[nodiscard]] std::size_t stackParamCount() const {
    return std::max<std::size_t>(function.params.size(), machine.floatArgumentCount) -
           machine.floatArgumentCount;
  }

  /// How many register arguments the prologue saves, so that an abandoned call can pass them on
  /// unchanged.
  [[nodiscard]] std::size_t keptParamCount() const {
    return isDirect && meter.mayAbandon() ? function.params.size() - stackParamCount() : 0;
  }
  [[nodiscard]] Operand keptParam(std::size_t position) const {
    return cellOf(machine.stackPointer, position, values.frameBytes());
  }

  [[nodiscard]] bool takesContext() const {
    return style.isMetered || unit.effects[FunctionId::Main].needsContext();
  }

  [[nodiscard]] std::span<const Register> savedRegisters() const {
    static constexpr std::array all{machine.paramCells, machine.resultCells, machine.context,
                                    machine.depth};
    return std::span(all).first(isDirect ? 0 : !isMain ? 1 : takesContext() ? 4 : 2);
  }

  /// A function called under a metered direct top level returns non-zero if the call is being
  /// abandoned, and otherwise 0. The top level then restores its arguments and jumps to `onRunOut`.
  void writeEpilogue(const StackFrame &frame) {
    if (!isMain && style.shouldAbandon) {
      assembler.move(Type::Int, machine.intResult, Operand::constant(0));
      meter.landAbandoned();
    }
    assembler.leave(frame);
    assembler.returnToCaller();
    if (!isMain || !meter.mayAbandon())
      return;
    meter.landAbandoned();
    for (std::size_t i = 0; i < keptParamCount(); ++i)
      assembler.move(Type::Float, floating(i), keptParam(i));
    assembler.leave(frame);
    meter.locateCounter();
    assembler.tailCall(style.onRunOut);
  }

  /// Appends the prologue to the code. It has no relative reference to anything outside itself, so
  /// write() can move it into the gap.
  Entries writePrologue(const StackFrame &frame) {
    Entries entries{assembler.code.size(), assembler.code.size(), 0};
    if (isDirect && style.counter) {
      assembler.tailCall(style.onRunOut);
      entries.counted = assembler.code.size();
      assembler.aim(assembler.jumpIf(meter.countDirectCall()), entries.start);
    }
    entries.plain = assembler.code.size();
    const std::size_t stackArguments = assembler.enter(frame);
    if (isDirect) {
      for (std::size_t i = 0; i < keptParamCount(); ++i)
        assembler.store(Type::Float, keptParam(i), floating(i));
      for (std::size_t i = 0; i < stackParamCount(); ++i)
        if (const std::optional<Operand> slot = values.slotOfParam(machine.floatArgumentCount + i))
          assembler.store(Type::Float, *slot, cellOf(machine.stackPointer, i, stackArguments));
      return entries;
    }
    assembler.move(Type::Int, machine.paramCells, machine.intArguments[isMain ? 1 : 0]);
    if (isMain)
      assembler.move(Type::Int, machine.resultCells, machine.intArguments[2]);
    if (isMain && takesContext()) {
      assembler.move(Type::Int, machine.context, machine.intArguments[0]);
      assembler.move(Type::Int, machine.depth, constantOf(unit.host.options.limits.callDepth));
    }
    return entries;
  }

  static Operand cellOf(Register cells, std::size_t position, std::size_t offset = 0) {
    return Operand::memory(cells, static_cast<std::int64_t>(offset + position * sizeof(Cell)));
  }

  void placeLabel(NodeId id) {
    values.save(id);
    values.clearRegisters();
    labels.resize(function.nodes.size());
    labels[id] = assembler.code.size();
    meter.noteLabel(id);
  }

  [[nodiscard]] Operand siteOf(NodeId id, Diag fault) const {
    return constantOf(Site{fault, function.ranges[id]}.packed());
  }

  void writeNode(NodeId id) {
    const Node &node = function.nodes[id];
    switch (node.op) {
#include "IR/ComputingCases.inc"
    case Op::Cast:
    case Op::Truth:
    case Op::Powi:
    case Op::HasNoMemory: return operations.emit(id);

    case Op::Int:
    case Op::Float:
    case Op::String:
    case Op::Parts:
    case Op::Param:
    case Op::Bind:
    case Op::NameRef:
    case Op::BlockStart:
    case Op::BlockEnd:
    case Op::ShowStack: return;

    case Op::Var:
      return assembler.store(Type::Int, values.defineVariable(id), Operand::constant(0));
    case Op::Load: return operations.load(id, values[node.variable()]);
    case Op::Store: return store(values[node.variable()], node.stored());
    case Op::BrFalse:
    case Op::Jmp: return writeJump(id);
    case Op::Return: return writeReturn(id);
    case Op::Call: return writeCall(id);
    case Op::Result: return takeResult(id, node.operand(0), node.index());
    case Op::Print: return writePrint(id);
    case Op::FailIf: return writeCheck(id);
    case Op::Step:
      return operations.callC(
          id, addressOf(countSteps),
          {machine.context, siteOf(id, Diag::StepLimit), values[node.operand(0)]});
    case Op::IsTooDeep:
      operations.callC(id, addressOf(isTooDeep), {machine.context, machine.depth});
      return operations.load(id, machine.intResult);

    case Op::NewArray:
    case Op::NewPairArray: return writeNewArray(id);
    case Op::ConstantArray:
      return operations.load(
          id, constantOf(reinterpret_cast<std::uintptr_t>(spanOf(unit.host.module, node))));
    case Op::Borrow: return operations.load(id, values[node.operand(0)]);
    case Op::Keep:
      operations.callC(id, addressOf(keepSpan), {machine.context, values[node.operand(0)]});
      return operations.load(id, machine.intResult);
    case Op::Length: return writeLength(id);
    case Op::Element: return operations.load(id, locateElement(node));
    case Op::SetElement: return store(locateElement(node), node.stored());
    case Op::Release:
      return operations.callC(id, addressOf(releaseSpan),
                              {machine.context, values[node.operand(0)]});

#include "IR/ExpandedCases.inc"
#include "IR/SourceCases.inc"
      unreachable("the module has been lowered");
    case Op::UniformPow: unreachable("scalar code has no lanes");
#include "IR/FrameCases.inc"
      unreachable("quick code is not outlined");
    }
  }

  void store(Operand memory, NodeId value) {
    assembler.store(operations.typeOf(value), memory, values[value]);
  }

  void writeJump(NodeId id) {
    const Node &node = function.nodes[id];
    values.save(id + 1);
    if (style.isMetered && closesLoop(node, id))
      jumps.emplace_back(meter.countRound(id), node.target());
    jumps.emplace_back(node.op == Op::Jmp
                           ? assembler.jump()
                           : assembler.jumpIf(opposite(operations.testFirstOperand(id))),
                       node.target());
  }

  void writeReturn(NodeId id) {
    const std::span results = function.operands(function.nodes[id]);
    if (isDirect && function.resultType() == Type::Float)
      assembler.move(Type::Float, floating(0), values[results[0]]);
    else if (isDirect)
      assembler.convert(Type::Float, floating(0), function.resultType(), values[results[0]]);
    for (std::size_t i = 0; !isDirect && i < results.size(); ++i)
      store(isMain ? cellOf(machine.resultCells, i)
                   : cellOf(machine.paramCells, function.params.size() + i),
            results[i]);
    if (id + 1 != function.nodes.nextId())
      jumps.emplace_back(assembler.jump(), NodeId::None);
  }

  /// rpn_fail never returns, so no value needs to be spilled for the call.
  void writeCheck(NodeId id) {
    const Node &node = function.nodes[id];
    const Jump passed = assembler.jumpIf(opposite(operations.testFirstOperand(id)));
    const std::span details = function.operands(node).subspan(1);
    assembler.move(Type::Int, machine.intArguments[0], machine.context);
    assembler.move(Type::Int, machine.intArguments[1], siteOf(id, node.fault()));
    for (std::size_t i = 0; i < 2; ++i)
      assembler.move(Type::Int, machine.intArguments[2 + i],
                     i < details.size() ? values[details[i]] : Operand::constant(0));
    assembler.call(addressOf(rpn_fail));
    makesCalls = true;
    assembler.land(passed);
  }

  void writeCall(NodeId id) {
    const Node &node = function.nodes[id];
    const Function &callee = unit.host.module.functions[node.callee()];
    const Operand data = constantOf(reinterpret_cast<std::uintptr_t>(callee.native.data));
    if (callee.native.isLoad) {
      const Register value = values.define(id);
      assembler.move(Type::Int, machine.intTemporary, data);
      assembler.move(Type::Int, machine.intTemporary, cellOf(machine.intTemporary, 0));
      return assembler.move(Type::Float, value, cellOf(machine.intTemporary, 0));
    }
    const Operand cells = Values::outgoingCell(0).address();
    operations.passInCells(function.operands(node));
    if (callee.kind == Function::Kind::Native) {
      operations.callC(id, addressOf(callee.native.call), {data, cells});
      return values.defineIn(id, floating(0));
    }
    if (callee.isExtern()) {
      operations.callC(id, findRuntimeSymbol("rpn_call_extern"),
                       {machine.context, constantOf(raw(node.callee())), cells,
                        Values::outgoingCell(callee.params.size()).address()});
    } else {
      auto changeDepth = [&](Op operation) {
        if (unit.effects[node.callee()].isDeep)
          assembler.binary(operation, Type::Int, machine.depth, machine.depth,
                           Operand::constant(1));
      };
      values.save(id + 1);
      values.clearRegisters();
      changeDepth(Op::SubInt);
      assembler.move(Type::Int, machine.intArguments[0], cells);
      unit.calls.emplace_back(assembler.call(), node.callee());
      changeDepth(Op::AddInt);
      meter.followCallee();
      makesCalls = true;
    }
    if (!callee.results.empty())
      takeResult(id, id, 0);
  }

  void takeResult(NodeId id, NodeId call, std::size_t position) {
    const std::size_t arguments = function.operands(function.nodes[call]).size();
    operations.load(id, Values::outgoingCell(arguments + position));
  }

  void writePrint(NodeId id) {
    auto printText = [&](std::string_view text, Operand end) {
      const char *kept = unit.texts.emplace_front(text).c_str();
      operations.callC(id, findRuntimeSymbol("rpn_print_text"),
                       {machine.context, constantOf(reinterpret_cast<std::uintptr_t>(kept)), end});
    };
    const std::vector<Item> items = itemsOf(function, function.nodes[id]);
    if (items.empty())
      printText("", Operand::constant('\n'));
    // Spill now, since later items must survive the calls that print earlier ones.
    values.save(id);
    for (const Item &item : items) {
      const Operand end = Operand::constant(&item == &items.back() ? '\n' : ' ');
      const std::uintptr_t print = findRuntimeSymbol(item.printFunction());
      if (item.type == Type::String)
        printText(unit.host.module.names[function.nodes[item.nodes[0]].name()], end);
      else if (item.type == Type::Int)
        operations.callC(id, print, {machine.context, values[item.nodes[0]], end});
      else
        operations.callC(id, print, {machine.context, end}, item.nodes);
    }
  }

  void writeNewArray(NodeId id) {
    const Node &node = function.nodes[id];
    const std::size_t size = infoOf(elementOf(node.type)).bytes;
    const std::span parts = function.operands(node).subspan(1);
    values.usesOutgoingCells = true;
    for (std::size_t i = 0; i < parts.size(); ++i)
      store(cellOf(machine.stackPointer, 0, i * size), parts[i]);
    operations.callC(id, addressOf(newSpan),
                     {machine.context, values[node.operand(0)], constantOf(parts.size() * size),
                      Values::outgoingCell(0).address()});
    operations.load(id, machine.intResult);
  }

  /// The shift count that converts between an index into the array and an offset in bytes.
  [[nodiscard]] Operand shiftOf(NodeId array) const {
    return Operand::constant(std::countr_zero(infoOf(elementOf(function.nodes[array].type)).bytes));
  }

  /// Loads `array`, which is the address of an rpn_span, into `base`. Gives the member at `offset`.
  Operand fieldOf(NodeId array, Register base, std::size_t offset) {
    assembler.move(Type::Int, base, values[array]);
    return Operand::memory(base, static_cast<std::int64_t>(offset));
  }

  void writeLength(NodeId id) {
    const NodeId array = function.nodes[id].array();
    const Operand bytes = fieldOf(array, machine.intTemporary, offsetof(rpn_span, bytes));
    assembler.binary(Op::Shr, Type::Int, values.define(id, array), bytes, shiftOf(array));
  }

  Operand locateElement(const Node &node) {
    const Register address = machine.intTemporary;
    // Outside a call, the argument registers are free as scratch registers.
    const Operand elements =
        fieldOf(node.array(), machine.intArguments[0], offsetof(rpn_span, elements));
    assembler.binary(Op::Shl, Type::Int, address, values[node.position()], shiftOf(node.array()));
    assembler.binary(Op::AddInt, Type::Int, address, address, elements);
    return Operand::memory(address, 0);
  }

  Unit &unit;
  Assembler &assembler;
  const Function &function;
  const ScalarCode::Style &style;
  const bool isMain;
  const bool isDirect;
  const ControlFlow flow{function};
  Values values;
  Operations operations;
  Meter meter;
  /// Whether there are calls besides those of Operations::callC().
  bool makesCalls = false;
  /// The code offset of each jump target. Empty until the first label is placed.
  IndexVector<NodeId, std::size_t> labels;
  /// The jumps to patch, with their targets. None stands for the epilogue.
  std::vector<std::pair<Jump, NodeId>> jumps;
};

} // namespace

Entries writeFunction(Unit &unit, FunctionId id, const ScalarCode::Style &style) {
  return FunctionWriter(unit, id, style).write();
}

} // namespace rpn::quick
