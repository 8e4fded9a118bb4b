// The reduction of one result over a block, in registers. Array/Reducer.h defines the order of the
// operations and the form of a partial result, and does the same without a kernel.
#pragma once

#include "CodeGen/Unit.h"
#include "IR/NodeFacts.h"

namespace rpn {

class Accumulator {
public:
  /// For a result of this type, and if that is int of this range.
  Accumulator(Unit &unit, Builder &builder, Type type, Range range);

  void startBlock();
  /// A result's lanes in the type in which they are combined.
  llvm::Value *convert(llvm::Value *result);
  /// In that type, what changes no partial result.
  [[nodiscard]] llvm::Constant *identity() const { return neutral; }
  void add(llvm::Value *converted);
  /// Stores a partial result for each lane.
  void storeLanes(llvm::Value *address);
  /// Stores one for all lanes.
  void storeTotal(llvm::Value *address);

private:
  /// `extra` is null, or the sum of the upper halves of ints, or a power of two for a product.
  struct State {
    llvm::Value *value;
    llvm::Value *extra;
  };

  State loadState();
  void storeState(State state);
  State combine(State earlier, State later);
  State splitExponent(llvm::Value *numbers);
  void storePartial(State state, llvm::Value *address);

  Unit &unit;
  Builder &builder;
  const Reduction reduction;
  const bool isInt;
  llvm::Constant *neutral;
  llvm::Value *valueVariable;
  llvm::Value *extraVariable = nullptr;
};

} // namespace rpn
