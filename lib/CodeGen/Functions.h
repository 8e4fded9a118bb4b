// The LLVM functions that stand for a module's functions, and how they are called.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// The order of an LLVM function's arguments is that of these fields.
struct Convention {
  Convention(const Function &function, const Effects &effects, bool isMasked)
      : takesContext(effects.needsContext()), takesDepth(effects.isDeep), takesMask(isMasked),
        paramsInMemory(function.hasManyParams()), resultsInMemory(function.results.size() > 1) {}

  /// Whether this is just what C would do.
  [[nodiscard]] bool isPlain() const {
    return !takesContext && !paramsInMemory && !resultsInMemory;
  }

  bool takesContext;
  /// How many more deep calls may nest.
  bool takesDepth;
  bool takesMask;
  /// One pointer to all of them, in place of an argument each (two for an array).
  bool paramsInMemory;
  bool resultsInMemory;
};

/// What a call passes besides the callee's own parameters.
struct CallState {
  llvm::Value *context = nullptr;
  llvm::Value *depth = nullptr;
  /// The active lanes, as a vector of i1; null for all.
  llvm::Value *mask = nullptr;
};

/// The functions at one width. Declares each when it is first needed, and defines all that are.
class Functions {
public:
  Functions(Unit &unit, unsigned lanes) : unit(unit), lanes(lanes) {}

  llvm::Function *get(FunctionId id);
  [[nodiscard]] Convention conventionOf(FunctionId id) const {
    return {unit.module.functions[id], unit.effects[id], lanes > 1 && id != FunctionId::Main};
  }

  /// `arguments` has two entries for an array. Gives the results.
  llvm::SmallVector<llvm::Value *> call(Builder &builder, FunctionId id, CallState state,
                                        llvm::ArrayRef<llvm::Value *> arguments);
  /// As call(), with the arguments and results in consecutive cells.
  void callWithCells(Builder &builder, FunctionId id, CallState state, llvm::Value *arguments,
                     llvm::Value *results);
  /// The types of the entries of `arguments`.
  [[nodiscard]] llvm::SmallVector<llvm::Type *> argumentTypes(FunctionId id) const;
  /// The address of the value at `index` among consecutive cells.
  llvm::Value *cell(Builder &builder, llvm::Value *cells, std::size_t index) const;
  /// Puts values into new consecutive cells on the stack.
  llvm::Value *spill(Builder &builder, llvm::ArrayRef<llvm::Value *> values) const;

  void defineAll();
  [[nodiscard]] std::span<const FunctionId> defined() const { return needed; }

  Unit &unit;
  /// Every int and float is a vector of so many, unless this is 1.
  const unsigned lanes;

private:
  llvm::Value *emitCall(Builder &builder, FunctionId id, CallState state,
                        llvm::ArrayRef<llvm::Value *> arguments, llvm::Value *results);

  llvm::DenseMap<std::uint32_t, llvm::Function *> declared;
  std::vector<FunctionId> needed;
};

} // namespace rpn
