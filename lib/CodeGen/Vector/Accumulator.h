// Folds one result of a kernel over a block of rows, in registers. Array/Reducer.h defines the
// order of the operations and the form of a partial result, and does the same without a kernel.
#pragma once

#include "CodeGen/Unit.h"
#include "IR/NodeFacts.h"

namespace rpn {

class Accumulator {
public:
  /// `type` is the result's type. `range` bounds the result if it is an int.
  Accumulator(Unit &unit, Builder &builder, Type type, Range range);

  void startBlock();
  /// Converts a vector of results to the type in which they are accumulated.
  llvm::Value *convert(llvm::Value *result);
  /// The identity element of the reduction, in the type that convert() gives.
  [[nodiscard]] llvm::Constant *identity() const { return neutral; }
  void add(llvm::Value *converted);
  /// Stores a partial result for each lane.
  void storeLanes(llvm::Value *address);
  /// Combines the lanes, and stores a single partial result.
  void storeTotal(llvm::Value *address);

private:
  /// `extra` is null, except in two cases. In a sum of ints that may exceed 64 bits, it is the sum
  /// of their upper 32 bits. In a product of floats, it is the binary exponent.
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
