#include "CodeGen/Math/Real.h"

#include <cfloat>
#include <llvm/IR/IRBuilder.h>

namespace rpn::math {

bool Real::isSingle() const { return value->getType()->getScalarType()->isFloatTy(); }

bool Real::isVector() const { return value->getType()->isVectorTy(); }

const Format &Real::format() const {
  static constexpr Format binary32{23, 127, 1ULL << 31, FLT_MIN, FLT_MAX, 0x1p23};
  static constexpr Format binary64{52, 1023, 1ULL << 63, DBL_MIN, DBL_MAX, 0x1p52};
  return isSingle() ? binary32 : binary64;
}

Real Real::like(Operand operand) const {
  return operand.real.value ? operand.real
                            : with(llvm::ConstantFP::get(value->getType(), operand.literal));
}

// This NaN has all bits set, so that x86 can select it with an `or` rather than a blend.
Real Real::notANumber() const { return with(llvm::Constant::getAllOnesValue(value->getType())); }

Real Real::toDouble() const {
  return with(
      builder->CreateFPCast(value, value->getType()->getWithNewType(builder->getDoubleTy())));
}

Real Real::toSingle() const {
  return with(
      builder->CreateFPCast(value, value->getType()->getWithNewType(builder->getFloatTy())));
}

Bits Real::bits() const {
  llvm::Type *type = value->getType()->getWithNewType(builder->getIntNTy(isSingle() ? 32 : 64));
  return {*this, builder->CreateBitCast(value, type)};
}

static Real arithmetic(llvm::Instruction::BinaryOps opcode, Operand a, Operand b) {
  const Real model = a.real.value ? a.real : b.real;
  return model.with(model.builder->CreateBinOp(opcode, model.like(a).value, model.like(b).value));
}

Real operator-(Real a) { return a.with(a.builder->CreateFNeg(a.value)); }
Real operator+(Operand a, Operand b) { return arithmetic(llvm::Instruction::FAdd, a, b); }
Real operator-(Operand a, Operand b) { return arithmetic(llvm::Instruction::FSub, a, b); }
Real operator*(Operand a, Operand b) { return arithmetic(llvm::Instruction::FMul, a, b); }
Real operator/(Operand a, Operand b) { return arithmetic(llvm::Instruction::FDiv, a, b); }

Condition Condition::operator!() const { return {subject, subject.builder->CreateNot(value)}; }
Condition Condition::operator&(Condition other) const {
  return {subject, subject.builder->CreateAnd(value, other.value)};
}
Condition Condition::operator|(Condition other) const {
  return {subject, subject.builder->CreateOr(value, other.value)};
}

static Condition compare(llvm::CmpInst::Predicate predicate, Real a, Operand b) {
  return {a, a.builder->CreateFCmp(predicate, a.value, a.like(b).value)};
}

Condition operator<(Real a, Operand b) { return compare(llvm::CmpInst::FCMP_OLT, a, b); }
Condition operator>(Real a, Operand b) { return compare(llvm::CmpInst::FCMP_OGT, a, b); }
Condition operator<=(Real a, Operand b) { return compare(llvm::CmpInst::FCMP_OLE, a, b); }
Condition isEqual(Real a, Operand b) { return compare(llvm::CmpInst::FCMP_OEQ, a, b); }
Condition isLessOrGreater(Real a, Operand b) { return compare(llvm::CmpInst::FCMP_ONE, a, b); }

Real select(Condition condition, Operand ifTrue, Operand ifFalse) {
  const Real model = ifTrue.real.value    ? ifTrue.real
                     : ifFalse.real.value ? ifFalse.real
                                          : condition.subject;
  return model.with(model.builder->CreateSelect(condition.value, model.like(ifTrue).value,
                                                model.like(ifFalse).value));
}

Real Bits::real() const {
  return origin.with(origin.builder->CreateBitCast(value, origin.value->getType()));
}

Bits Bits::like(std::uint64_t number) const {
  return {origin, llvm::ConstantInt::get(value->getType(), number)};
}

Condition Bits::hasTopBit() const { return {origin, origin.builder->CreateIsNeg(value)}; }

Condition Bits::isOdd() const { return (*this << (origin.isSingle() ? 31 : 63)).hasTopBit(); }

static Bits combine(llvm::Instruction::BinaryOps opcode, Bits a, Bits b) {
  return {a.origin, a.origin.builder->CreateBinOp(opcode, a.value, b.value)};
}

Bits Bits::operator+(Bits other) const { return combine(llvm::Instruction::Add, *this, other); }
Bits Bits::operator-(Bits other) const { return combine(llvm::Instruction::Sub, *this, other); }
Bits Bits::operator&(Bits other) const { return combine(llvm::Instruction::And, *this, other); }
Bits Bits::operator|(Bits other) const { return combine(llvm::Instruction::Or, *this, other); }
Bits Bits::operator^(Bits other) const { return combine(llvm::Instruction::Xor, *this, other); }
Bits Bits::operator<<(unsigned count) const {
  return combine(llvm::Instruction::Shl, *this, like(count));
}
Bits Bits::operator>>(unsigned count) const {
  return combine(llvm::Instruction::LShr, *this, like(count));
}

Real abs(Real x) { return x.with(x.builder->CreateUnaryIntrinsic(llvm::Intrinsic::fabs, x.value)); }

Real sqrt(Real x) {
  return x.with(x.builder->CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, x.value));
}

Real mulAdd(Real a, Operand b, Operand c) {
  if (!a.fuses)
    return a * b + c;
  return a.with(a.builder->CreateIntrinsic(llvm::Intrinsic::fma, {a.value->getType()},
                                           {a.value, a.like(b).value, a.like(c).value}));
}

/// Horner's rule on every `step`-th term from the first.
static Real horner(Real at, std::span<const Real> terms, std::size_t step) {
  std::size_t i = (terms.size() - 1) / step * step;
  Real sum = terms[i];
  for (; i != 0; i -= step)
    sum = mulAdd(sum, at, terms[i - step]);
  return sum;
}

Real polynomial(Real at, std::span<const Real> terms) {
  constexpr std::size_t longestChain = 6;
  if (terms.size() <= longestChain)
    return horner(at, terms, 1);
  // The even and the odd powers form two independent chains, which halves the latency.
  const Real square = at * at;
  const Real odd = horner(square, terms.subspan(1), 2);
  const Real even = horner(square, terms.subspan(2), 2);
  return mulAdd(mulAdd(even, at, odd), at, terms[0]);
}

Real polynomial(Real at, const Coefficients &table) {
  llvm::SmallVector<Real, 32> terms;
  for (const double number : at.pick(table))
    terms.push_back(at.like(number));
  return polynomial(at, terms);
}

} // namespace rpn::math
