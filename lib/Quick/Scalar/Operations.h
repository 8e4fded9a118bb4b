// Quick code for the nodes that compute.
//
// The assembler has instructions for the common entries of Ops.def. A library function is a direct
// call. Every other entry calls the interpreter's code for it, so a new entry needs nothing here.
#pragma once

#include "Quick/Scalar/Values.h"

namespace rpn::quick {

class Operations {
public:
  Operations(Assembler &assembler, Values &values, const Function &function,
             const ControlFlow &flow)
      : assembler(assembler), values(values), function(function), flow(flow) {}

  /// Emits a node that is an entry of Ops.def, a Cast, a Truth, a Powi or a HasNoMemory.
  void emit(NodeId id);
  /// Gives a condition that holds if the first operand of node `id` is not zero. Emits a comparison
  /// unless that operand is already in the flags.
  Condition testFirstOperand(NodeId id);

  /// Calls a C function for node `id`. Afterwards no register holds a value. With `widens`, each
  /// float32 in `floats` is passed as a double.
  void callC(NodeId id, std::uintptr_t address, std::initializer_list<Operand> ints,
             std::span<const NodeId> floats = {}, bool widens = false);
  /// Copies values to the first outgoing cells.
  void passInCells(std::span<const NodeId> operands);
  /// Loads `from` into a register, as the value of node `id`.
  void load(NodeId id, Operand from);

  [[nodiscard]] Type typeOf(NodeId id) const { return machineTypeOf(function.nodes[id].type); }
  /// The number of calls that callC() has written so far.
  std::uint32_t callCount = 0;

private:
  std::optional<Condition> emitTest(const Node &node);
  [[nodiscard]] bool staysInFlags(NodeId id) const;
  void emitInstruction(NodeId id);
  void emitConversion(NodeId id);
  void emitPower(NodeId id);
  void emitSelect(NodeId id);
  void emitLibraryCall(NodeId id);

  Assembler &assembler;
  Values &values;
  const Function &function;
  const ControlFlow &flow;
  /// The value of the latest node, if it was left in the flags for the next node to test.
  std::optional<Condition> pendingTest;
};

} // namespace rpn::quick
