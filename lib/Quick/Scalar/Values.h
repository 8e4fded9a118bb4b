// Where each value of a function is while its code is written: the register allocator.
//
// A value is born in a register, and stays there until its last use, a call, a label, or a newer
// value takes the register. If it is needed after that, it is first stored in a slot of the frame,
// and from then on used from there. Literals and parameters in cells need no slot. For
// `sin(x * y) + x` on x86-64:
//
//   %0 = Param x        in xmm0
//   %1 = Param y        in xmm1
//   %2 = Mul %0, %1     mulsd xmm1, xmm0       y dies here, and gives %2 its register
//   %3 = Sin %2         movsd [rsp], xmm0      x outlives the call
//                       movaps xmm0, xmm1
//                       call sin
//   %4 = Add %3, %0     addsd xmm0, [rsp]
//
// Before a jump every live value gets its slot, and at a label no register holds anything. So the
// paths that meet there agree, and nothing has to be repaired afterwards.
#pragma once

#include "IR/ControlFlow.h"
#include "Quick/Scalar/Assembler.h"

namespace rpn::quick {

/// The type as the assembler sees it: everything but a float is an Int.
constexpr Type machineTypeOf(Type type) { return isFloat(type) ? type : Type::Int; }

class Values {
public:
  /// With `isDirect` the parameters are doubles in the C calling convention, and otherwise cells.
  Values(Assembler &assembler, const Module &module, const Function &function,
         const ControlFlow &flow, bool isDirect);

  [[nodiscard]] Operand operator[](NodeId id) const { return find(records[id].root); }
  [[nodiscard]] bool diesAt(NodeId id, NodeId use) const { return rootOf(id).lastUse == use; }
  /// Whether `use` may overwrite the register of this operand.
  [[nodiscard]] bool isReusable(NodeId id, NodeId use) const {
    return diesAt(id, use) && rootOf(id).held != Register::None;
  }
  /// The slot to which the prologue must copy a parameter that is passed on the stack. Nothing if
  /// the parameter is unused.
  [[nodiscard]] std::optional<Operand> slotOfParam(std::size_t position) const;

  /// Allocates a register for the value of node `id`: that of `reused` if it is reusable, and
  /// otherwise one that holds none of the node's operands. Look the operands up before calling
  /// this; their locations stay valid.
  Register define(NodeId id, NodeId reused = NodeId::None);
  /// Records that the value of node `id` is in the register `given`, which must be free.
  void defineIn(NodeId id, Register given);
  /// Allocates a slot for a variable. Variables never live in registers.
  Operand defineVariable(NodeId id);
  /// Frees the registers and slots of the values whose last use is node `id`.
  void finish(NodeId id);

  /// Spills each value that is only in a register and is used at node `from` or later.
  void save(NodeId from);
  /// Marks all registers free, as a call or a label requires. It spills nothing: call save() first.
  void clearRegisters();

  /// A cell at the bottom of the frame, where a call passes its operands and gets its results.
  [[nodiscard]] static Operand outgoingCell(std::size_t position) {
    return Operand::memory(machine.stackPointer,
                           static_cast<std::int64_t>(position * sizeof(Cell)));
  }
  /// The size of the frame that the code written so far needs.
  [[nodiscard]] std::size_t frameBytes() const {
    return slotCount == outgoingCount && !usesOutgoingCells ? 0 : slotCount * sizeof(Cell);
  }
  bool usesOutgoingCells = false;

private:
  static constexpr std::uint32_t noSlot = UINT32_MAX;

  /// The state of a value. There is a record for each node, followed by one for each parameter.
  struct Record {
    /// The record that tracks the value: this record, unless the node is an alias or a Param.
    NodeId root;
    /// None, which means never freed, if the value is used in a loop and defined outside it.
    NodeId lastUse;
    std::uint32_t slot = noSlot;
    Register held = Register::None;
    Type type = Type::Float;
  };

  void findLastUses(const Module &module, const ControlFlow &flow);
  void placeDirectParams();
  [[nodiscard]] NodeId recordOfParam(std::size_t position) const {
    return function.nodes.nextId() + position;
  }
  [[nodiscard]] const Record &rootOf(NodeId id) const { return records[records[id].root]; }
  [[nodiscard]] Operand find(NodeId root) const;
  Register evict(RegisterSet candidates);
  std::uint32_t newSlot();
  void spill(Record &record);
  void leaveRegister(Record &record);
  void release(Record &record);

  Assembler &assembler;
  const Function &function;
  IndexVector<NodeId, Record> records;
  RegisterSet occupied = 0;
  /// The record of the value in each occupied register.
  std::array<NodeId, 64> holders{};
  /// The slots start after the outgoing cells.
  std::uint32_t outgoingCount = 0;
  std::uint32_t slotCount = 0;
  std::vector<std::uint32_t> freeSlots;
};

} // namespace rpn::quick
