#include "CodeGen/Vector/Integers.h"

#include <llvm/Analysis/ConstantFolding.h>

namespace rpn {

static unsigned bitsOf(const llvm::Value *value) { return value->getType()->getScalarSizeInBits(); }

llvm::Value *resizeInts(Builder &builder, llvm::Value *ints, unsigned bits) {
  llvm::Type *type = ints->getType()->getWithNewBitWidth(bits);
  if (llvm::isa<llvm::SExtInst, llvm::ZExtInst>(ints))
    return builder.CreateIntCast(llvm::cast<llvm::CastInst>(ints)->getOperand(0), type,
                                 llvm::isa<llvm::SExtInst>(ints));
  const bool isSigned = bitsOf(ints) != 1;
  if (auto *literal = llvm::dyn_cast<llvm::Constant>(ints))
    return llvm::ConstantFoldIntegerCast(literal, type, isSigned,
                                         builder.GetInsertBlock()->getDataLayout());
  return builder.CreateIntCast(ints, type, isSigned);
}

/// Adding an int of magnitude below 2^51 to this double's encoding adds the same to its value.
static constexpr double rounder = 0x1.8p52;

static llvm::Value *bitsOfDouble(llvm::Type *ints, double number) {
  return llvm::ConstantInt::get(ints, std::bit_cast<std::uint64_t>(number));
}

llvm::Value *emitIntToFloat(const Unit &unit, Builder &builder, llvm::Value *ints,
                            llvm::Type *type) {
  if (!type->isVectorTy() || !type->getScalarType()->isDoubleTy() || unit.simd.convertsLongInts ||
      bitsOf(ints) < 64 || llvm::isa<llvm::SExtInst, llvm::ZExtInst, llvm::Constant>(ints))
    return builder.CreateSIToFP(ints, type);
  const llvm::IRBuilderBase::FastMathFlagGuard restore(builder);
  builder.clearFastMathFlags();
  // Each 32-bit half becomes the fraction of a double. Only the last addition rounds.
  llvm::Type *longs = ints->getType();
  llvm::Value *low =
      builder.CreateOr(builder.CreateAnd(ints, UINT32_MAX), bitsOfDouble(longs, 0x1p52));
  llvm::Value *high =
      builder.CreateXor(builder.CreateLShr(ints, 32), bitsOfDouble(longs, 0x1p84 + 0x1p63));
  high = builder.CreateFSub(builder.CreateBitCast(high, type),
                            llvm::ConstantFP::get(type, 0x1p84 + 0x1p63 + 0x1p52));
  llvm::Value *sum = builder.CreateFAdd(high, builder.CreateBitCast(low, type));
  // Clears the sign unless the int is negative, since rounding downwards would give -0 for 0.
  return builder.CreateBitCast(
      builder.CreateAnd(builder.CreateBitCast(sum, longs), builder.CreateOr(ints, INT64_MAX)),
      type);
}

/// Divides ints that are held in floats. The result is exact in any rounding mode, if the
/// significand has two bits more than the ints need.
static llvm::Value *divideFloats(Builder &builder, llvm::Instruction::BinaryOps opcode,
                                 llvm::Value *a, llvm::Value *b) {
  llvm::Value *quotient =
      builder.CreateUnaryIntrinsic(llvm::Intrinsic::trunc, builder.CreateFDiv(a, b));
  if (opcode == llvm::Instruction::SDiv)
    return quotient;
  return builder.CreateIntrinsic(llvm::Intrinsic::fma, {a->getType()},
                                 {builder.CreateFNeg(quotient), b, a});
}

static llvm::Value *divideSmallLongs(Builder &builder, llvm::Instruction::BinaryOps opcode,
                                     llvm::Value *a, llvm::Value *b) {
  llvm::Type *doubles = a->getType()->getWithNewType(builder.getDoubleTy());
  llvm::Value *offset = llvm::ConstantFP::get(doubles, rounder);
  llvm::Value *offsetBits = bitsOfDouble(a->getType(), rounder);
  auto toDouble = [&](llvm::Value *ints) {
    return builder.CreateFSub(builder.CreateBitCast(builder.CreateAdd(ints, offsetBits), doubles),
                              offset);
  };
  llvm::Value *dividend = toDouble(a);
  llvm::Value *sum =
      builder.CreateFAdd(divideFloats(builder, opcode, dividend, toDouble(b)), offset);
  return builder.CreateSub(builder.CreateBitCast(sum, a->getType()), offsetBits);
}

llvm::Value *emitVectorDivision(Unit &unit, Builder &builder, llvm::Instruction::BinaryOps opcode,
                                llvm::Value *a, llvm::Value *b) {
  const llvm::IRBuilderBase::FastMathFlagGuard restore(builder);
  builder.clearFastMathFlags();
  llvm::Type *type = a->getType();
  if (bitsOf(a) < 64) {
    llvm::Type *floats = type->getWithNewType(bitsOf(a) <= 16 ? builder.getFloatTy() : unit.f64);
    llvm::Value *dividend = builder.CreateSIToFP(a, floats);
    // The result fits the int type, since no divisor is -1.
    return builder.CreateFPToSI(
        divideFloats(builder, opcode, dividend, builder.CreateSIToFP(b, floats)), type);
  }
  llvm::Value *half = llvm::ConstantInt::get(type, 1ULL << 50);
  llvm::Value *first = builder.CreateAdd(a, half);
  llvm::Value *moved = builder.CreateOr(first, builder.CreateAdd(b, half));
  llvm::Value *isAnyLarge = builder.CreateIsNotNull(builder.CreateLShr(moved, 51));
  llvm::BasicBlock *large = newBlock(builder, "large");
  llvm::BasicBlock *small = newBlock(builder);
  llvm::BasicBlock *next = newBlock(builder);
  unit.branchRarely(builder, anyLane(builder, isAnyLarge), large, small);
  builder.SetInsertPoint(next);
  llvm::PHINode *result = builder.CreatePHI(type, 2);
  for (llvm::BasicBlock *block : {large, small}) {
    builder.SetInsertPoint(block);
    result->addIncoming(block == large ? builder.CreateBinOp(opcode, a, b)
                                       : divideSmallLongs(builder, opcode, a, b),
                        block);
    builder.CreateBr(next);
  }
  builder.SetInsertPoint(next);
  return result;
}

} // namespace rpn
