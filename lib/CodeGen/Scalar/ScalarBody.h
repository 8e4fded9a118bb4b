// A function that runs one row at a time: jumps become branches between basic blocks.
#pragma once

#include "CodeGen/Body.h"
#include "IR/ControlFlow.h"

namespace rpn {

class ScalarBody final : public Body {
public:
  using Body::Body;

  void emit();

private:
  void emitJump(const Node &node) override;
  void emitReturn(const Node &node) override;
  llvm::Value *emitCall(const Node &node) override;
  llvm::Value *emitElement(const Node &node) override { return emitElementAccess(node); }
  llvm::Value *emitRowByRow(const Node &node) override;
  void emitStore(llvm::Value *value, llvm::Value *address) override {
    builder.CreateStore(value, address);
  }
  void check(llvm::Value *condition, Diag fault, llvm::Value *a, llvm::Value *b) override;

  llvm::BasicBlock *blockAt(NodeId id);
  void emitBehindBarriers(NodeId id);
  void limitOptimization(llvm::Instruction *latch);
  llvm::Value *emitIsTooDeep();
  llvm::Value *emitExternCall(const Node &node);
  void emitPrint(const Node &node);
  llvm::Value *emitNewArray(const Node &node);
  llvm::Value *emitElementAccess(const Node &node);

  const ControlFlow flow{function};
  /// The latest fallback loop: the copy in which versionLoops() keeps the checks. It seldom runs.
  const ControlFlow::Loop *fallback = nullptr;
  llvm::DenseMap<std::uint32_t, llvm::BasicBlock *> blocks;
  /// Maps a basic block and a value to a copy of the value that LLVM cannot move out of the block.
  llvm::DenseMap<std::pair<llvm::BasicBlock *, llvm::Value *>, llvm::Value *> barriers;
};

} // namespace rpn
