// One function's nodes to LLVM IR, in one forward pass: each value node becomes one SSA value.
#pragma once

#include "CodeGen/Functions.h"

namespace rpn {

/// Emits the nodes that scalar and vector code treat alike. A subclass supplies control flow and
/// the handling of errors.
class Body {
public:
  Body(Functions &functions, FunctionId id);
  Body(const Body &) = delete;
  Body &operator=(const Body &) = delete;
  virtual ~Body() = default;

protected:
  /// Emits node `id` at the builder's insertion point, and records its value.
  void emitNode(NodeId id);
  virtual void emitJump(const Node &node) = 0;
  virtual void emitReturn(const Node &node) = 0;
  /// emitCall() and emitElement() give the node's value, if it has one.
  virtual llvm::Value *emitCall(const Node &node) = 0;
  virtual llvm::Value *emitElement(const Node &node) = 0;
  /// Emits a node that prints, writes arrays or checks the depth of recursion. Any of these keeps a
  /// program out of vector code.
  virtual llvm::Value *emitRowByRow(const Node &node) = 0;
  virtual void emitStore(llvm::Value *value, llvm::Value *address) = 0;
  /// Emits an operation of Ops.def, or a UniformPow.
  virtual llvm::Value *emitOperationNode(const Node &node);
  /// Raises `fault` at the current node if `condition` holds. `a` and `b` are ints for the error's
  /// message, or null.
  virtual void check(llvm::Value *condition, Diag fault, llvm::Value *a, llvm::Value *b) = 0;

  [[nodiscard]] llvm::Value *operand(const Node &node, std::size_t i) const {
    return values[node.operand(i)];
  }
  [[nodiscard]] llvm::SmallVector<llvm::Value *, 3> operands(const Node &node) const;
  [[nodiscard]] llvm::Type *typeOf(Type type) const { return unit.typeOf(type, lanes()); }
  [[nodiscard]] unsigned lanes() const { return functions.lanes; }
  llvm::Value *makeArray(llvm::Value *elements, llvm::Value *length);
  llvm::Value *callDefined(const Node &node, CallState callState);
  llvm::Value *contextField(std::size_t offset);
  llvm::Constant *siteOf(Diag fault) { return unit.site({fault, function.ranges[current]}); }
  void emitFail(Diag fault, llvm::Value *a, llvm::Value *b);

  Functions &functions;
  Unit &unit;
  const FunctionId functionId;
  const Function &function;
  llvm::Function *out;
  Builder builder;
  IndexVector<NodeId, llvm::Value *> values;
  NodeId current{};
  CallState state;
  /// The cells that hold the parameters and the results. Each is null if the convention has none.
  llvm::Value *paramCells = nullptr;
  llvm::Value *resultCells = nullptr;
  /// The results of the latest call, which Result nodes read.
  llvm::SmallVector<llvm::Value *> callResults;

private:
  void takeArgument(Argument argument, llvm::Value *value);
  llvm::Value *emitValue(const Node &node);
  llvm::Value *emitBorrow(const Node &node);
  llvm::Value *emitLength(llvm::Value *array);
  void emitStep(llvm::Value *count);
  llvm::Value *emitHeapFrame(std::size_t slots);

  llvm::SmallVector<llvm::Value *> params;
};

} // namespace rpn
