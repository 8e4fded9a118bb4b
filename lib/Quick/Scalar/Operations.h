// Quick code for the nodes that compute.
//
// The assembler has instructions for the common rows of Ops.def. A library function is a direct
// call. Every other row calls the interpreter's own code for it, so a new row needs nothing here.
#pragma once

#include "Quick/Scalar/Values.h"

namespace rpn::quick {

class Operations {
public:
  Operations(Assembler &assembler, Values &values, const Function &function,
             const ControlFlow &flow)
      : assembler(assembler), values(values), function(function), flow(flow) {}

  /// For a row of Ops.def, a Cast, a Truth, a Powi or a HasNoMemory.
  void emit(NodeId id);
  /// Sets the flags to whether the first operand of node `id` is not zero.
  Condition testFirstOperand(NodeId id);

  /// Calls a C function for node `id`, after which no register holds a value. Of the floats, a
  /// float32 is widened if `widens`.
  void callC(NodeId id, std::uintptr_t address, std::initializer_list<Operand> ints,
             std::span<const NodeId> floats = {}, bool widens = false);
  /// Copies values to the first outgoing cells.
  void passInCells(std::span<const NodeId> operands);
  /// Makes this the value of node `id`.
  void load(NodeId id, Operand from);

  [[nodiscard]] Type typeOf(NodeId id) const { return machineTypeOf(function.nodes[id].type); }
  /// The calls that have been written so far.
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
  /// The value of the latest node, if the next one takes it from the flags.
  std::optional<Condition> pendingTest;
};

} // namespace rpn::quick
