#include "CodeGen/Arithmetic.h"

#include "CodeGen/Math/MathLibrary.h"

#include <cmath>

namespace rpn {

llvm::Value *emitIsTrue(Builder &builder, llvm::Value *number) {
  llvm::Value *zero = llvm::Constant::getNullValue(number->getType());
  return number->getType()->isFPOrFPVectorTy() ? builder.CreateFCmpUNE(number, zero)
                                               : builder.CreateICmpNE(number, zero);
}

llvm::Value *emitIsFinite(Builder &builder, llvm::Value *number) {
  return builder.CreateFCmpONE(builder.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, number),
                               llvm::ConstantFP::getInfinity(number->getType()));
}

namespace {

using llvm::Intrinsic::ID;
using Predicate = llvm::CmpInst::Predicate;

class OperationEmitter {
public:
  OperationEmitter(Unit &unit, Builder &builder, llvm::ArrayRef<llvm::Value *> operands,
                   llvm::Value *mask, CheckEmitter check)
      : unit(unit), builder(builder), operands(operands), mask(mask), check(check), a(operands[0]),
        b(operands.size() > 1 ? operands[1] : nullptr),
        c(operands.size() > 2 ? operands[2] : nullptr),
        intType(a->getType()->getWithNewType(unit.i64)),
        floatType(a->getType()->getWithNewType(unit.f64)) {}

  llvm::Value *emit(Op op) {
    namespace intrinsic = llvm::Intrinsic;
    using llvm::Instruction;
    switch (op) {
#define RPN_LIBM(Id, ...) case Op::Id:
#include "rpn/detail/Ops.def"
      return callLibrary(op);
    case Op::AddInt: return checked(Instruction::Add, intrinsic::sadd_with_overflow, a, b);
    case Op::SubInt: return checked(Instruction::Sub, intrinsic::ssub_with_overflow, a, b);
    case Op::MulInt: return checked(Instruction::Mul, intrinsic::smul_with_overflow, a, b);
    case Op::NegInt: return checked(Instruction::Sub, intrinsic::ssub_with_overflow, whole(0), a);
    case Op::Add: return builder.CreateFAdd(a, b);
    case Op::Sub: return builder.CreateFSub(a, b);
    case Op::Mul: return builder.CreateFMul(a, b);
    case Op::Chain: return chainProduct();
    case Op::Div: return builder.CreateFDiv(a, b);
    case Op::Neg: return builder.CreateFNeg(a);
    case Op::RemInt: return builder.CreateSRem(a, safeDivisor());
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
    case Op::Not: return toInt(builder.CreateICmpEQ(a, whole(0)));
    case Op::And:
    case Op::Or: return logic(op == Op::And ? Instruction::And : Instruction::Or);
    case Op::SelectInt:
    case Op::Select: return builder.CreateSelect(emitIsTrue(builder, a), b, c);

    case Op::BitAnd: return builder.CreateAnd(a, b);
    case Op::BitOr: return builder.CreateOr(a, b);
    case Op::BitXor: return builder.CreateXor(a, b);
    case Op::BitNot: return builder.CreateNot(a);
    case Op::Shl: return builder.CreateShl(a, shiftCount());
    case Op::Shr: return builder.CreateAShr(a, shiftCount());

    case Op::AbsInt:
      checkOverflow(builder.CreateICmpEQ(a, whole(INT64_MIN)));
      // The least int is no poison: it gets here when overflow wraps, and in inactive lanes.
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
    case Op::IsNan: return toInt(isNaN(a));
    case Op::IsInf: return toInt(builder.CreateFCmpOEQ(unary(intrinsic::fabs), real(INFINITY)));
    case Op::IsFinite: return toInt(emitIsFinite(builder, a));
    case Op::ToInt: return truncate();
    case Op::FloorInt:
    case Op::CeilInt:
    case Op::RoundInt:
    case Op::TruncInt:
    case Op::KeepInt:
    case Op::ToFloat: return a;
#define RPN_NODE(Id, ...) case Op::Id:
#include "IR/Nodes.def"
      break;
    }
    llvm_unreachable("not a row of Ops.def");
  }

private:
  [[nodiscard]] llvm::Value *whole(std::int64_t number) const {
    return llvm::ConstantInt::getSigned(intType, number);
  }
  [[nodiscard]] llvm::Value *real(double number) const {
    return llvm::ConstantFP::get(floatType, number);
  }
  llvm::Value *toInt(llvm::Value *bit) {
    return intType->isVectorTy() && !unit.simd.hasMaskRegisters
               ? builder.CreateLShr(opaqueMask(builder, bit), 63)
               : builder.CreateZExt(bit, intType);
  }
  llvm::Value *compare(Predicate predicate) { return toInt(builder.CreateCmp(predicate, a, b)); }
  llvm::Value *unary(ID id) { return builder.CreateUnaryIntrinsic(id, a); }
  llvm::Value *isNaN(llvm::Value *number) { return builder.CreateFCmpUNO(number, number); }
  llvm::Value *emitMaxInt() { return builder.CreateBinaryIntrinsic(llvm::Intrinsic::smax, a, b); }
  llvm::Value *copySign(llvm::Value *size, llvm::Value *sign) {
    return builder.CreateBinaryIntrinsic(llvm::Intrinsic::copysign, size, sign);
  }

  llvm::Value *callLibrary(Op op) { return emitLibraryFunction(unit, builder, op, operands, mask); }

  llvm::Value *logic(llvm::Instruction::BinaryOps opcode) {
    llvm::Value *first = emitIsTrue(builder, a);
    return toInt(builder.CreateBinOp(opcode, first, emitIsTrue(builder, b)));
  }

  void checkOverflow(llvm::Value *condition) {
    if (!unit.module.wraps)
      check(condition, Diag::IntegerOverflow, nullptr);
  }

  llvm::Value *checked(llvm::Instruction::BinaryOps opcode, ID withOverflow, llvm::Value *left,
                       llvm::Value *right) {
    if (unit.module.wraps)
      return builder.CreateBinOp(opcode, left, right);
    // LLVM's own vector form of the check narrows its masks.
    if (intType->isVectorTy() && opcode != llvm::Instruction::Mul) {
      llvm::Value *result = builder.CreateBinOp(opcode, left, right);
      llvm::Value *signChanged = builder.CreateXor(left, result);
      llvm::Value *couldNot =
          builder.CreateXor(right, opcode == llvm::Instruction::Add ? result : left);
      checkOverflow(builder.CreateICmpSLT(opaque(builder, builder.CreateAnd(signChanged, couldNot)),
                                          whole(0)));
      return result;
    }
    llvm::Value *pair = builder.CreateBinaryIntrinsic(withOverflow, left, right);
    checkOverflow(builder.CreateExtractValue(pair, 1));
    return builder.CreateExtractValue(pair, 0);
  }

  /// Checks b, and gives 1 in place of 0 and -1, on which the machine's division could trap.
  llvm::Value *safeDivisor() {
    check(builder.CreateICmpEQ(b, whole(0)), Diag::DivisionByZero, nullptr);
    // An inactive lane may be undef, which could otherwise pass the test and still be 0.
    llvm::Value *divisor = intType->isVectorTy() ? builder.CreateFreeze(b) : b;
    llvm::Value *traps = builder.CreateICmpULT(builder.CreateAdd(divisor, whole(1)), whole(2));
    return builder.CreateSelect(traps, whole(1), divisor);
  }

  llvm::Value *quotient() {
    llvm::Value *divisor = safeDivisor();
    llvm::Value *negates = builder.CreateICmpEQ(b, whole(-1));
    checkOverflow(builder.CreateAnd(negates, builder.CreateICmpEQ(a, whole(INT64_MIN))));
    llvm::Value *negated = builder.CreateNeg(a);
    return builder.CreateSelect(negates, negated, builder.CreateSDiv(a, divisor));
  }

  llvm::Value *intModulo() {
    llvm::Value *rest = builder.CreateSRem(a, safeDivisor());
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
    check(builder.CreateICmpUGT(b, whole(63)), Diag::ShiftCount, b);
    // A larger count, in an inactive lane, would be poison.
    return builder.CreateAnd(b, whole(63));
  }

  /// Two selects, because the first alone is one instruction on x86.
  llvm::Value *extreme(Predicate beats, llvm::Value *first, llvm::Value *second) {
    llvm::Value *better =
        builder.CreateSelect(builder.CreateFCmp(beats, second, first), second, first);
    return builder.CreateSelect(isNaN(second), second, better);
  }

  /// Each step is exact. On x86 LLVM's own adds almost a half, which is wrong in other rounding
  /// modes.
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

  llvm::Value *truncate() {
    llvm::Value *isTooLow = builder.CreateFCmpULT(a, real(-0x1p63));
    check(builder.CreateOr(isTooLow, builder.CreateFCmpOGE(a, real(0x1p63))), Diag::NotAnInt,
          nullptr);
    // An inactive lane may be out of range, which gives poison.
    return builder.CreateFreeze(builder.CreateFPToSI(a, intType));
  }

  Unit &unit;
  Builder &builder;
  llvm::ArrayRef<llvm::Value *> operands;
  llvm::Value *mask;
  CheckEmitter check;
  llvm::Value *a;
  llvm::Value *b;
  llvm::Value *c;
  llvm::Type *intType;
  llvm::Type *floatType;
};

} // namespace

llvm::Value *emitOperation(Unit &unit, Builder &builder, Op op,
                           llvm::ArrayRef<llvm::Value *> operands, llvm::Value *mask,
                           CheckEmitter check) {
  return OperationEmitter(unit, builder, operands, mask, check).emit(op);
}

} // namespace rpn
