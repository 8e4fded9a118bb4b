// The LLVM functions that stand for a module's functions, and how they are called.
#pragma once

#include "CodeGen/Unit.h"
#include "IR/Convention.h"

namespace rpn {

/// What a call passes besides the callee's own parameters.
struct CallState {
  llvm::Value *context = nullptr;
  llvm::Value *depth = nullptr;
  /// The active lanes, as a vector of i1; null for all.
  llvm::Value *mask = nullptr;
};

/// The module's functions for one number of lanes. get() declares a function when it is first
/// needed, and defineAll() then emits the bodies.
class Functions {
public:
  Functions(Unit &unit, unsigned lanes) : unit(unit), lanes(lanes) {}

  llvm::Function *get(FunctionId id);
  [[nodiscard]] Convention conventionOf(FunctionId id) const {
    return {unit.module.functions[id],
            unit.effects[id],
            {.isMasked = lanes > 1 && id != FunctionId::Main, .passesManyParamsInMemory = true}};
  }

  /// Emits a call and gives its results. An array takes two entries of `arguments`.
  llvm::SmallVector<llvm::Value *> call(Builder &builder, FunctionId id, CallState state,
                                        llvm::ArrayRef<llvm::Value *> arguments);
  /// Like call(), with the arguments and results in consecutive cells.
  void callWithCells(Builder &builder, FunctionId id, CallState state, llvm::Value *arguments,
                     llvm::Value *results);
  /// The types of the `arguments` that call() takes for this function.
  [[nodiscard]] llvm::SmallVector<llvm::Type *> argumentTypes(FunctionId id) const;
  /// The address of the value at `index` among consecutive cells.
  llvm::Value *cell(Builder &builder, llvm::Value *cells, std::size_t index) const;
  /// Puts values into new consecutive cells on the stack.
  llvm::Value *spill(Builder &builder, llvm::ArrayRef<llvm::Value *> values) const;

  void defineAll();
  [[nodiscard]] std::span<const FunctionId> defined() const { return needed; }

  Unit &unit;
  /// Every int and float is a vector of this many lanes, or a scalar if this is 1.
  const unsigned lanes;

private:
  [[nodiscard]] llvm::Type *typeOf(const Function &function, Argument argument) const;
  llvm::Value *emitCall(Builder &builder, FunctionId id, CallState state,
                        llvm::ArrayRef<llvm::Value *> arguments, llvm::Value *results);

  llvm::DenseMap<std::uint32_t, llvm::Function *> declared;
  std::vector<FunctionId> needed;
};

} // namespace rpn
