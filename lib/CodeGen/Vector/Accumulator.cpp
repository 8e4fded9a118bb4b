#include "CodeGen/Vector/Accumulator.h"

#include "CodeGen/Arithmetic.h"
#include "CodeGen/Math/Real.h"
#include "CodeGen/Vector/Integers.h"

#include <llvm/Analysis/VectorUtils.h>

namespace rpn {

/// The bits that a sum over a block needs.
static unsigned bitsOfSum(Range range) { return range.bits() + std::bit_width(foldedRows - 1); }

static llvm::Constant *identityOf(Unit &unit, Reduction reduction, Type type, Range range) {
  const bool isExtreme = reduction == Reduction::Min || reduction == Reduction::Max;
  const int ofArithmetic = reduction == Reduction::Product ? 1 : 0;
  if (type != Type::Int)
    return isExtreme ? llvm::ConstantFP::getInfinity(unit.typeOf(type, foldLanes),
                                                     reduction == Reduction::Max)
                     : llvm::ConstantFP::get(unit.typeOf(Type::Float, foldLanes), ofArithmetic);
  llvm::Type *longs = unit.typeOf(Type::Int, foldLanes);
  if (isExtreme)
    return llvm::ConstantInt::getSigned(longs->getWithNewBitWidth(range.width()),
                                        reduction == Reduction::Min ? range.high : range.low);
  const unsigned width =
      reduction == Reduction::Sum ? std::clamp(std::bit_ceil(bitsOfSum(range)), 16U, 64U) : 64;
  return llvm::ConstantInt::get(longs->getWithNewBitWidth(width), ofArithmetic);
}

Accumulator::Accumulator(Unit &unit, Builder &builder, Type type, Range range)
    : unit(unit), builder(builder), reduction(unit.layout.reduction), isInt(type == Type::Int),
      neutral(identityOf(unit, reduction, type, range)),
      valueVariable(allocateLocal(builder, neutral->getType())) {
  if (isInt ? reduction == Reduction::Sum && bitsOfSum(range) > 64
            : reduction == Reduction::Product)
    extraVariable = allocateLocal(builder, unit.typeOf(Type::Int, foldLanes));
}

Accumulator::State Accumulator::loadState() {
  return {builder.CreateLoad(neutral->getType(), valueVariable),
          extraVariable ? builder.CreateLoad(unit.typeOf(Type::Int, foldLanes), extraVariable)
                        : nullptr};
}

void Accumulator::storeState(State state) {
  builder.CreateStore(state.value, valueVariable);
  if (extraVariable)
    builder.CreateStore(state.extra, extraVariable);
}

void Accumulator::startBlock() {
  storeState({neutral, llvm::Constant::getNullValue(unit.typeOf(Type::Int, foldLanes))});
}

llvm::Value *Accumulator::convert(llvm::Value *result) {
  return builder.CreateCast(isInt ? llvm::Instruction::Trunc : llvm::Instruction::FPExt, result,
                            neutral->getType());
}

/// Splits each number into a factor and a binary exponent. The factor's magnitude is between 2^-52
/// and 4, unless it is zero or not finite, so 16 factors multiply without overflow or underflow.
Accumulator::State Accumulator::splitExponent(llvm::Value *numbers) {
  const math::Real x{&builder, numbers, false};
  const math::Format &format = x.format();
  const math::Bits power = clamp(abs(x), format.leastNormal, 1 / format.leastNormal).bits() &
                           x.like(math::infinity).bits();
  const math::Bits one = x.like(1).bits();
  return {(x * (one + one - power).real()).value,
          ((power >> format.fractionBits) - power.like(format.bias)).value};
}

Accumulator::State Accumulator::combine(State earlier, State later) {
  const auto [ofInts, ofFloats] = reduction == Reduction::Min   ? std::pair(Op::MinInt, Op::Min)
                                  : reduction == Reduction::Max ? std::pair(Op::MaxInt, Op::Max)
                                  : reduction == Reduction::Sum ? std::pair(Op::AddInt, Op::Add)
                                                                : std::pair(Op::MulInt, Op::Mul);
  return {emitOperation(unit, builder, isInt ? ofInts : ofFloats, {earlier.value, later.value}, {}),
          extraVariable ? builder.CreateAdd(earlier.extra, later.extra) : nullptr};
}

void Accumulator::add(llvm::Value *converted) {
  const State next = !extraVariable ? State{converted, nullptr}
                     : isInt        ? State{converted, builder.CreateAShr(converted, 32)}
                                    : splitExponent(converted);
  storeState(combine(loadState(), next));
}

void Accumulator::storePartial(State state, llvm::Value *address) {
  llvm::Value *value =
      isInt ? resizeInts(builder, state.value, 64)
            : builder.CreateFPExt(state.value, state.value->getType()->getWithNewType(unit.f64));
  storeCell(builder, value, address);
  llvm::Value *extra = state.extra;
  if (isInt && extra) {
    // Finds the high 64 bits of the sum. The lower halves add up to a number that is not negative,
    // and its carry completes the sum of the upper halves.
    llvm::Value *lower = builder.CreateSub(value, builder.CreateShl(extra, 32));
    extra = builder.CreateAShr(builder.CreateAdd(extra, builder.CreateLShr(lower, 32)), 32);
  } else if (isInt && reduction == Reduction::Sum) {
    extra = builder.CreateAShr(value, 63);
  }
  if (extra)
    storeCell(builder, extra, builder.CreateConstGEP1_64(unit.i64, address, mostPartialResults));
}

void Accumulator::storeLanes(llvm::Value *address) { storePartial(loadState(), address); }

void Accumulator::storeTotal(llvm::Value *address) {
  State state = loadState();
  if (!isInt && extraVariable) {
    const State split = splitExponent(state.value);
    state = {split.value, builder.CreateAdd(state.extra, split.extra)};
  }
  auto lanesOf = [&](unsigned first, unsigned count) {
    auto take = [&](llvm::Value *all) {
      return all ? builder.CreateShuffleVector(all, llvm::createSequentialMask(first, count, 0))
                 : nullptr;
    };
    return State{take(state.value), take(state.extra)};
  };
  for (unsigned half = foldLanes / 2; half != 0; half /= 2) {
    const State front = lanesOf(0, half);
    state = combine(front, lanesOf(half, half));
  }
  storePartial(state, address);
}

} // namespace rpn
