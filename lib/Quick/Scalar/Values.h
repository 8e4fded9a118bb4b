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

/// As the assembler sees it.
constexpr Type machineTypeOf(Type type) { return isFloat(type) ? type : Type::Int; }

class Values {
public:
  /// With `isDirect` the parameters are doubles that come as C passes them, and otherwise cells.
  Values(Assembler &assembler, const Module &module, const Function &function,
         const ControlFlow &flow, bool isDirect);

  [[nodiscard]] Operand operator[](NodeId id) const { return find(records[id].root); }
  [[nodiscard]] bool diesAt(NodeId id, NodeId use) const { return rootOf(id).lastUse == use; }
  /// Whether `use` may overwrite the register of this operand.
  [[nodiscard]] bool isReusable(NodeId id, NodeId use) const {
    return diesAt(id, use) && rootOf(id).held != Register::None;
  }
  /// Of a parameter that comes on the stack, and that the prologue must copy.
  [[nodiscard]] std::optional<Operand> slotOfParam(std::size_t position) const;

  /// A register for the value of node `id`: that of `reused` if it is reusable, and otherwise none
  /// of its operands'. They must be looked up before this, and stay where they were found.
  Register define(NodeId id, NodeId reused = NodeId::None);
  /// The value is already in this register, which is free.
  void defineIn(NodeId id, Register given);
  /// A variable is always in its slot.
  Operand defineVariable(NodeId id);
  /// Frees what the node was the last to use.
  void finish(NodeId id);

  /// Gives a slot to each value that is only in a register, and is used at `from` or later.
  void save(NodeId from);
  /// For a call or a label.
  void clearRegisters();

  /// The cells in which a call passes its operands and gets its results.
  [[nodiscard]] static Operand outgoingCell(std::size_t position) {
    return Operand::memory(machine.stackPointer,
                           static_cast<std::int64_t>(position * sizeof(Cell)));
  }
  /// So far.
  [[nodiscard]] std::size_t frameBytes() const {
    return slotCount == outgoingCount && !usesOutgoingCells ? 0 : slotCount * sizeof(Cell);
  }
  bool usesOutgoingCells = false;

private:
  static constexpr std::uint32_t noSlot = UINT32_MAX;

  /// One for each node, and after them one for each parameter.
  struct Record {
    /// The record that has the value: another for a name or a Param, and else this one.
    NodeId root;
    /// None if a loop may come back for it.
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
  /// For each occupied register.
  std::array<NodeId, 64> holders{};
  /// The slots start after the outgoing cells.
  std::uint32_t outgoingCount = 0;
  std::uint32_t slotCount = 0;
  std::vector<std::uint32_t> freeSlots;
};

} // namespace rpn::quick
