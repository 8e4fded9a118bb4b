#include "CodeGen/Arithmetic.h"

#include "CodeGen/Vector/Integers.h"

#include <cmath>

namespace rpn {

llvm::Value *emitCast(const Unit &unit, Builder &builder, llvm::Value *number, llvm::Type *type) {
  if (number->getType() == type)
    return number;
  return number->getType()->isFPOrFPVectorTy() ? builder.CreateFPCast(number, type)
                                               : emitIntToFloat(unit, builder, number, type);
}

llvm::Value *emitIsTrue(Builder &builder, llvm::Value *number) {
  if (number->getType()->isIntOrIntVectorTy(1))
    return number;
  llvm::Value *zero = llvm::Constant::getNullValue(number->getType());
  return number->getType()->isFPOrFPVectorTy() ? builder.CreateFCmpUNE(number, zero)
                                               : builder.CreateICmpNE(number, zero);
}

namespace {

using llvm::Intrinsic::ID;
using Predicate = llvm::CmpInst::Predicate;

class OperationEmitter {
public:
  OperationEmitter(Unit &unit, Builder &builder, llvm::ArrayRef<llvm::Value *> operands,
                   LaneFacts facts)
      : unit(unit), builder(builder), operands(operands), facts(facts), a(operands[0]),
        b(operands.size() > 1 ? operands[1] : nullptr),
        c(operands.size() > 2 ? operands[2] : nullptr), floatType(operands.back()->getType()),
        intType(floatType->isIntOrIntVectorTy() ? floatType : floatType->getWithNewType(unit.i64)) {
  }

  llvm::Value *emit(Op op) {
    if (op == Op::UniformPow)
      return callLibrary(op);
    namespace intrinsic = llvm::Intrinsic;
    using llvm::Instruction;
    switch (op) {
#define RPN_LIBM(Id, ...) case Op::Id:
#include "rpn/detail/Ops.def"
      return callLibrary(op);
    case Op::AddInt: return wrapping(Instruction::Add, intrinsic::sadd_with_overflow);
    case Op::SubInt: return wrapping(Instruction::Sub, intrinsic::ssub_with_overflow);
    case Op::MulInt: return wrapping(Instruction::Mul, intrinsic::smul_with_overflow);
    case Op::NegInt: return builder.CreateNeg(a);
    case Op::Add: return builder.CreateFAdd(a, b);
    case Op::Sub: return builder.CreateFSub(a, b);
    case Op::Mul: return builder.CreateFMul(a, b);
    case Op::Chain: return chainProduct();
    case Op::Div: return builder.CreateFDiv(a, b);
    case Op::Neg: return builder.CreateFNeg(a);
    case Op::RemInt: return divide(Instruction::SRem);
    case Op::IDiv: return quotient();
    case Op::ModInt: return intModulo();
    case Op::Mod: return floatModulo();

    case Op::EqInt: return compare(Predicate::ICMP_EQ);
    case Op::NeInt: return compare(Predicate::ICMP_NE);
    case Op::LtInt: return compare(Predicate::ICMP_SLT);
    case Op::LeInt: return compare(Predicate::ICMP_SLE);
    case Op::GtInt: return compare(Predicate::ICMP_SGT);
    case Op::GeInt: return compare(Predicate::ICMP_SGE);
    case Op::Eq: return compare(Predicate::FCMP_OEQ);
    case Op::Ne: return compare(Predicate::FCMP_UNE);
    case Op::Lt: return compare(Predicate::FCMP_OLT);
    case Op::Le: return compare(Predicate::FCMP_OLE);
    case Op::Gt: return compare(Predicate::FCMP_OGT);
    case Op::Ge: return compare(Predicate::FCMP_OGE);
    case Op::Not: return toInt(builder.CreateIsNull(a));
    case Op::And:
    case Op::Or: return logic(op == Op::And ? Instruction::And : Instruction::Or);
    case Op::SelectInt:
    case Op::Select: return builder.CreateSelect(emitIsTrue(builder, a), b, c);

    case Op::BitAnd: return builder.CreateAnd(a, b);
    case Op::BitOr: return builder.CreateOr(a, b);
    case Op::BitXor: return builder.CreateXor(a, b);
    case Op::BitNot: return builder.CreateNot(a);
    case Op::Shl: return builder.CreateShl(a, shiftCount());
    case Op::PairIndex: return builder.CreateShl(a, whole(1));
    case Op::Shr: return builder.CreateAShr(a, shiftCount());

    case Op::AbsInt:
      // The most negative int must not give poison: it gets here when overflow wraps, and in
      // inactive lanes.
      return builder.CreateBinaryIntrinsic(intrinsic::abs, a, builder.getFalse());
    case Op::MinInt: return builder.CreateBinaryIntrinsic(intrinsic::smin, a, b);
    case Op::MaxInt: return builder.CreateBinaryIntrinsic(intrinsic::smax, a, b);
    case Op::ClampInt: return builder.CreateBinaryIntrinsic(intrinsic::smin, emitMaxInt(), c);
    case Op::SignInt: return intSign();
    case Op::Min: return extreme(Predicate::FCMP_OLT, a, b);
    case Op::Max: return extreme(Predicate::FCMP_OGT, a, b);
    case Op::Clamp: return extreme(Predicate::FCMP_OLT, extreme(Predicate::FCMP_OGT, a, b), c);
    case Op::Sign: return floatSign();
    case Op::Abs: return unary(intrinsic::fabs);
    case Op::Floor: return unary(intrinsic::floor);
    case Op::Ceil: return unary(intrinsic::ceil);
    case Op::Round: return round();
    case Op::Trunc: return unary(intrinsic::trunc);
    case Op::Sqrt: return unary(intrinsic::sqrt);
    case Op::Fma: return builder.CreateIntrinsic(intrinsic::fma, {floatType}, operands);
    case Op::CopySign: return copySign(a, builder.CreateSelect(isNaN(b), real(1), b));
    case Op::NextAfter: return nextAfter();
    case Op::IsNan: return toInt(isNaN(a));
    case Op::IsInf: return toInt(compareSize(Predicate::FCMP_OEQ));
    case Op::IsFinite: return toInt(compareSize(Predicate::FCMP_ONE));
    // An inactive lane may be out of range, which gives poison.
    case Op::SmallWhole:
    case Op::ToInt: return builder.CreateFreeze(builder.CreateFPToSI(a, intType));
    case Op::FloorInt:
    case Op::CeilInt:
    case Op::RoundInt:
    case Op::TruncInt:
    case Op::KeepInt: return a;
    case Op::ToFloat: return widen(a);
    case Op::ToFloat32:
      return emitCast(unit, builder, a, floatType->getWithNewType(builder.getFloatTy()));

    case Op::AddOverflows: return overflows(Instruction::Add, intrinsic::sadd_with_overflow);
    case Op::SubOverflows: return overflows(Instruction::Sub, intrinsic::ssub_with_overflow);
    case Op::MulOverflows: return overflows(Instruction::Mul, intrinsic::smul_with_overflow);
    case Op::DivOverflows: return quotientOverflows();
    case Op::DividesByZero: return equals(b, 0);
    case Op::ShiftsTooFar: return builder.CreateICmpUGT(b, whole(63));
    case Op::IsOutOfBounds: return builder.CreateICmpUGE(a, b);
    case Op::IsLeastInt: return equals(a, INT64_MIN);
    case Op::IsNegative: return builder.CreateICmpSLT(a, whole(0));
    case Op::FitsNoInt: return fitsNoInt();
    case Op::IsNoSmallWhole: return isNoSmallWhole();
    case Op::IsNotFinite: return compareSize(Predicate::FCMP_UEQ);
#define RPN_NODE(Id, ...) case Op::Id:
#include "IR/ExpandedCases.inc"
#include "IR/Nodes.def"
      break;
    }
    llvm_unreachable("not an operation");
  }

private:
  [[nodiscard]] llvm::Value *whole(std::int64_t number) const {
    return llvm::ConstantInt::getSigned(intType, number);
  }
  [[nodiscard]] llvm::Value *real(double number) const {
    return llvm::ConstantFP::get(floatType, number);
  }
  llvm::Value *toInt(llvm::Value *bit) {
    if (facts.wantsBit)
      return bit;
    return intType->isVectorTy() && !unit.simd.hasMaskRegisters
               ? builder.CreateLShr(opaqueMask(builder, bit), 63)
               : builder.CreateZExt(bit, intType);
  }
  llvm::Value *compare(Predicate predicate) { return toInt(builder.CreateCmp(predicate, a, b)); }
  /// Compares the absolute value with infinity.
  llvm::Value *compareSize(Predicate predicate) {
    return builder.CreateFCmp(predicate, unary(llvm::Intrinsic::fabs), real(INFINITY));
  }
  llvm::Value *equals(llvm::Value *value, std::int64_t number) {
    return builder.CreateICmpEQ(value, whole(number));
  }
  llvm::Value *unary(ID id) { return builder.CreateUnaryIntrinsic(id, a); }
  llvm::Value *isNaN(llvm::Value *number) { return builder.CreateFCmpUNO(number, number); }
  llvm::Value *emitMaxInt() { return builder.CreateBinaryIntrinsic(llvm::Intrinsic::smax, a, b); }
  llvm::Value *copySign(llvm::Value *size, llvm::Value *sign) {
    return builder.CreateBinaryIntrinsic(llvm::Intrinsic::copysign, size, sign);
  }

  llvm::Value *widen(llvm::Value *number) {
    return emitCast(unit, builder, number, floatType->getWithNewType(unit.f64));
  }

  llvm::Value *callLibrary(Op op) {
    return emitLibraryFunction(unit, builder, op, operands, facts);
  }

  llvm::Value *logic(llvm::Instruction::BinaryOps opcode) {
    llvm::Value *first = emitIsTrue(builder, a);
    return toInt(builder.CreateBinOp(opcode, first, emitIsTrue(builder, b)));
  }

  /// LLVM's vector forms of the overflow intrinsics narrow their masks, so a vector sum or
  /// difference tests sign bits instead.
  [[nodiscard]] bool usesOverflowIntrinsic(llvm::Instruction::BinaryOps opcode) const {
    return !intType->isVectorTy() || opcode == llvm::Instruction::Mul;
  }

  /// Emits wrapping arithmetic. A checked scalar takes its result from the same intrinsic as its
  /// check, so that LLVM merges the two and knows that the result has not overflowed.
  llvm::Value *wrapping(llvm::Instruction::BinaryOps opcode, ID withOverflow) {
    if (unit.module.wraps || intType->isVectorTy())
      return builder.CreateBinOp(opcode, a, b);
    return builder.CreateExtractValue(builder.CreateBinaryIntrinsic(withOverflow, a, b), 0);
  }

  llvm::Value *overflows(llvm::Instruction::BinaryOps opcode, ID withOverflow) {
    if (usesOverflowIntrinsic(opcode))
      return builder.CreateExtractValue(builder.CreateBinaryIntrinsic(withOverflow, a, b), 1);
    llvm::Value *result = builder.CreateBinOp(opcode, a, b);
    llvm::Value *signChanged = builder.CreateXor(a, result);
    llvm::Value *couldNot = builder.CreateXor(b, opcode == llvm::Instruction::Add ? result : a);
    return builder.CreateICmpSLT(opaque(builder, builder.CreateAnd(signChanged, couldNot)),
                                 whole(0));
  }

  llvm::Value *quotientOverflows() {
    llvm::Value *negates = equals(b, -1);
    return builder.CreateAnd(negates, equals(a, INT64_MIN));
  }

  /// b, with 1 in place of 0 and -1, on which the machine's division could trap.
  llvm::Value *safeDivisor() {
    // An inactive lane may be undef, which could otherwise pass the test and still be 0.
    llvm::Value *divisor = intType->isVectorTy() ? builder.CreateFreeze(b) : b;
    llvm::Value *traps = builder.CreateICmpULT(builder.CreateAdd(divisor, whole(1)), whole(2));
    return builder.CreateSelect(traps, whole(1), divisor);
  }

  llvm::Value *divide(llvm::Instruction::BinaryOps opcode) {
    if (!intType->isVectorTy())
      return builder.CreateBinOp(opcode, a, safeDivisor());
    // LLVM turns a division of narrow ints by a constant into a multiplication.
    const auto *literal = llvm::dyn_cast<llvm::Constant>(b);
    if (!unit.simd.hasFusedMultiplyAdd || (literal && intType->getScalarSizeInBits() < 64))
      return builder.CreateBinOp(opcode, a, safeDivisor());
    return emitVectorDivision(unit, builder, opcode, a, safeDivisor());
  }

  llvm::Value *quotient() {
    llvm::Value *divided = divide(llvm::Instruction::SDiv);
    llvm::Value *negates = equals(b, -1);
    llvm::Value *negated = builder.CreateNeg(a);
    return builder.CreateSelect(negates, negated, divided);
  }

  llvm::Value *intModulo() {
    llvm::Value *rest = divide(llvm::Instruction::SRem);
    llvm::Value *signsDiffer = builder.CreateICmpSLT(builder.CreateXor(rest, b), whole(0));
    llvm::Value *adjusts = builder.CreateAnd(signsDiffer, emitIsTrue(builder, rest));
    return builder.CreateSelect(adjusts, builder.CreateAdd(rest, b), rest);
  }

  llvm::Value *floatModulo() {
    llvm::Value *rest = callLibrary(Op::Rem);
    llvm::Value *isNegative = builder.CreateFCmpOLT(a, real(0));
    llvm::Value *signsDiffer = builder.CreateXor(isNegative, builder.CreateFCmpOLT(b, real(0)));
    llvm::Value *adjusted = builder.CreateSelect(signsDiffer, builder.CreateFAdd(rest, b), rest);
    llvm::Value *zero = copySign(real(0), b);
    return builder.CreateSelect(emitIsTrue(builder, rest), adjusted, zero);
  }

  llvm::Value *shiftCount() {
    // A larger count, in an inactive lane, would be poison.
    return builder.CreateAnd(b, whole(63));
  }

  /// The minimum or maximum, which is NaN if either operand is. NaN gets a separate select, because
  /// the first select alone is one instruction on x86.
  llvm::Value *extreme(Predicate beats, llvm::Value *first, llvm::Value *second) {
    llvm::Value *better =
        builder.CreateSelect(builder.CreateFCmp(beats, second, first), second, first);
    return builder.CreateSelect(isNaN(second), second, better);
  }

  /// Rounds halves away from zero, with exact arithmetic only. On x86 llvm.round adds just under a
  /// half, which is wrong unless the CPU rounds to nearest.
  llvm::Value *round() {
    const llvm::IRBuilderBase::FastMathFlagGuard restore(builder);
    builder.clearFastMathFlags();
    llvm::Value *whole = unary(llvm::Intrinsic::trunc);
    llvm::Value *rest = builder.CreateFSub(a, whole);
    llvm::Value *size = builder.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, rest);
    llvm::Value *step =
        builder.CreateSelect(builder.CreateFCmpOGE(size, real(0.5)), real(1), real(0));
    return builder.CreateFAdd(whole, copySign(step, a));
  }

  llvm::Value *chainProduct() {
    llvm::Value *product = builder.CreateFMul(a, b);
    product = builder.CreateSelect(emitIsTrue(builder, a), product, real(0));
    return builder.CreateSelect(emitIsTrue(builder, b), product, real(0));
  }

  llvm::Value *intSign() {
    llvm::Value *isPositive = toInt(builder.CreateICmpSGT(a, whole(0)));
    return builder.CreateOr(isPositive, builder.CreateAShr(a, whole(63)));
  }

  llvm::Value *floatSign() {
    llvm::Value *zeroOrNaN = unary(llvm::Intrinsic::fabs);
    llvm::Value *unit = copySign(real(1), a);
    return builder.CreateSelect(builder.CreateFCmpONE(a, real(0)), unit, zeroOrNaN);
  }

  /// Adds 1 or -1 to the encoding, since floats of one sign are ordered as their bits are.
  llvm::Value *nextAfter() {
    const llvm::IRBuilderBase::FastMathFlagGuard restore(builder);
    builder.clearFastMathFlags();
    llvm::Type *bits =
        floatType->getWithNewType(builder.getIntNTy(floatType->getScalarSizeInBits()));
    auto count = [&](std::int64_t number) { return llvm::ConstantInt::getSigned(bits, number); };
    llvm::Value *rises = builder.CreateFCmpOLT(a, b);
    llvm::Value *shrinks = builder.CreateXor(rises, builder.CreateFCmpOGT(a, real(0)));
    llvm::Value *step = builder.CreateSelect(shrinks, count(-1), count(1));
    llvm::Value *next =
        builder.CreateBitCast(builder.CreateAdd(builder.CreateBitCast(a, bits), step), floatType);
    llvm::Value *least = copySign(builder.CreateBitCast(count(1), floatType), b);
    next = builder.CreateSelect(emitIsTrue(builder, a), next, least);
    next = builder.CreateSelect(builder.CreateFCmpONE(a, b), next, b);
    return builder.CreateSelect(isNaN(a), a, next);
  }

  llvm::Value *isNoSmallWhole() {
    llvm::Value *isLarge = builder.CreateFCmpUGT(unary(llvm::Intrinsic::fabs), real(100000));
    return builder.CreateOr(isLarge, builder.CreateFCmpUNE(a, unary(llvm::Intrinsic::trunc)));
  }

  llvm::Value *fitsNoInt() {
    llvm::Value *isTooLow = builder.CreateFCmpULT(a, real(-0x1p63));
    return builder.CreateOr(isTooLow, builder.CreateFCmpOGE(a, real(0x1p63)));
  }

  Unit &unit;
  Builder &builder;
  llvm::ArrayRef<llvm::Value *> operands;
  LaneFacts facts;
  llvm::Value *a;
  llvm::Value *b;
  llvm::Value *c;
  /// The type of the operands, if the operation takes floats.
  llvm::Type *floatType;
  /// The type of the operands, if the operation takes ints. It may be narrower than 64 bits.
  llvm::Type *intType;
};

} // namespace

llvm::Value *emitOperation(Unit &unit, Builder &builder, Op op,
                           llvm::ArrayRef<llvm::Value *> operands, LaneFacts facts) {
  return OperationEmitter(unit, builder, operands, facts).emit(op);
}

} // namespace rpn
