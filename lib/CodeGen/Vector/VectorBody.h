// A function that runs several rows at once, one in each lane of a vector.
//
// The nodes run in order under a mask of active lanes. A forward jump takes its lanes out of the
// mask and parks them at its target, where they rejoin; a loop goes round while any lane is active.
#pragma once

#include "CodeGen/Body.h"
#include "IR/ControlFlow.h"
#include "IR/NodeFacts.h"

#include <map>

namespace rpn {

/// Finds the NodeFacts of a function that runs in the unit's kernel.
NodeFacts factsOf(const Unit &unit, FunctionId id);

class VectorBody final : public Body {
public:
  VectorBody(Functions &functions, FunctionId id);

  void emit();

private:
  /// A jump target at which lanes are parked.
  struct Landing {
    llvm::Value *parked = nullptr;
    /// Created only if skipIfIdle() branches to this landing.
    llvm::BasicBlock *block = nullptr;
  };

  void emitJump(const Node &node) override;
  void emitReturn(const Node &node) override;
  llvm::Value *emitCall(const Node &node) override;
  llvm::Value *emitElement(const Node &node) override;
  llvm::Value *emitRowByRow(const Node &) override {
    llvm_unreachable("chooseLanes() gives such a program one lane");
  }
  void emitStore(llvm::Value *value, llvm::Value *address) override;
  void check(llvm::Value *condition, Diag fault, llvm::Value *a, llvm::Value *b) override;
  llvm::Value *emitOperationNode(const Node &node) override;

  /// The current mask as a vector of i1, or null if all lanes are active.
  llvm::Value *activeLanes();
  void survey();
  [[nodiscard]] bool mayBeSeenByParkedLanes(NodeId variable) const;
  [[nodiscard]] bool continuesLoop(NodeId id) const;
  llvm::Value *newMaskVariable();
  /// toMask() converts a vector of i1 to the type of mask variables, and toLanes() converts back.
  llvm::Value *toMask(llvm::Value *lanes);
  llvm::Value *toLanes(llvm::Value *mask);
  llvm::Value *among(llvm::Value *chosen);
  void startMasking();
  void park(llvm::Value *lanes, NodeId target);
  void land(NodeId id);
  void skipIfIdle(NodeId from);

  const ControlFlow flow{function};
  const NodeFacts facts;
  std::map<NodeId, Landing> landings;
  std::map<NodeId, llvm::BasicBlock *> loopHeaders;
  /// The rough total cost of the nodes before each node.
  IndexVector<NodeId, std::uint32_t> costBefore;
  /// For each variable, the last node from which it can still be loaded.
  IndexVector<NodeId, NodeId> lastLoads;
  /// Holds the mask while `isMasking`. Otherwise all lanes that entered the function are active.
  llvm::Value *maskVariable = nullptr;
  bool isMasking = false;
  llvm::Value *resultVariable = nullptr;
};

} // namespace rpn
