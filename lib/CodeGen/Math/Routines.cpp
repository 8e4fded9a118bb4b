#include "CodeGen/Math/Routines.h"

#include "CodeGen/Math/Coefficients.h"

#include <cfloat>
#include <numbers>

namespace rpn {
namespace {

/// A double in each lane. Each operator emits one instruction.
struct Real {
  Builder *builder;
  llvm::Value *value;

  [[nodiscard]] Real constant(double number) const {
    return {builder, llvm::ConstantFP::get(value->getType(), number)};
  }
  Real operator-() const { return {builder, builder->CreateFNeg(value)}; }
  Real operator+(Real other) const { return {builder, builder->CreateFAdd(value, other.value)}; }
  Real operator-(Real other) const { return {builder, builder->CreateFSub(value, other.value)}; }
  Real operator*(Real other) const { return {builder, builder->CreateFMul(value, other.value)}; }
  Real operator/(Real other) const { return {builder, builder->CreateFDiv(value, other.value)}; }
  Real operator+(double number) const { return *this + constant(number); }
  Real operator-(double number) const { return *this - constant(number); }
  Real operator*(double number) const { return *this * constant(number); }
};

/// A number of twice the precision, as an unevaluated sum.
struct Pair {
  Real high;
  Real low;
};

/// Exact if `large` is zero or at least as large as `small`.
Pair exactSum(Real large, Real small) {
  const Real sum = large + small;
  return {sum, (large - sum) + small};
}

class RoutineEmitter {
public:
  RoutineEmitter(Builder &builder, llvm::Value *argument, bool fuses)
      : builder(builder), x{&builder, argument},
        intType(argument->getType()->getWithNewType(builder.getInt64Ty())), fuses(fuses) {}

  /// Whether the CPU rounds otherwise than to nearest, in which case a quarter more than a large
  /// whole number and a quarter less differ. The fence keeps LLVM from assuming the answer.
  llvm::Value *isRoundingDirected() {
    const Real large{&builder,
                     builder.CreateArithmeticFence(x.constant(rounder).value, x.value->getType())};
    return builder.CreateFCmpONE((large + 0.25).value, (large - 0.25).value);
  }

  Approximation exp() {
    const Exponential e = reduceExp(x);
    const Real fraction = e.high + mulAdd(e.squared, e.tail, e.low);
    return {scale(fraction + 1, e.shifted).value, exceeds(x, 708)};
  }

  Approximation log() {
    const auto [k, f] = reduceLog();
    const Real s = f / (f + 2);
    const Real z = s * s;
    const Real halfSquare = f * f * 0.5;
    // log(1 + f) = f - f^2/2 + s (f^2/2 + z P(z)), in which only small terms carry rounding errors.
    const Real sum = mulAdd(z, polynomial(z, coefficients::logTail), halfSquare);
    const Real small = mulAdd(s, sum, k * coefficients::ln2[1]) - halfSquare;
    return {mulAdd(k, coefficients::ln2[0], f + small).value, isNotPositiveNormal()};
  }

  /// exp(y log x), with the logarithm to some 65 bits. The error grows with the exponent, hence the
  /// domain of results from 1e-111 to 1e111.
  Approximation pow(Real y) {
    const Pair logarithm = preciseLog();
    const Pair power = exactProduct(y, logarithm.high);
    const Real powerLow = mulAdd(y, logarithm.low, power.low);
    const Exponential e = reduceExp(power.high, powerLow);
    const Pair head = exactSum(x.constant(1), e.high);
    const Real result = head.high + mulAdd(e.squared, e.tail, head.low + e.low);
    llvm::Value *isSpecial = builder.CreateOr(isNotPositiveNormal(), exceeds(power.high, 256));
    // Splitting y for the exact product could overflow.
    if (!fuses)
      isSpecial = builder.CreateOr(isSpecial, exceeds(y, 0x1p900));
    return {scale(result, e.shifted).value, isSpecial};
  }

  Approximation trigonometric(Op op) {
    const Real size{&builder, builder.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, x.value)};
    const Real shifted = mulAdd(size, 2 / std::numbers::pi, x.constant(rounder));
    const Real n = shifted - rounder;
    const Real r = reduceAngle(size, n);
    const Real z = r * r;
    // cos is sin one quadrant on.
    llvm::Value *quadrant =
        op == Op::Cos ? builder.CreateAdd(bitsOf(shifted), whole(1)) : bitsOf(shifted);
    llvm::Value *sign = builder.CreateShl(quadrant, op == Op::Tan ? 63 : 62);
    if (op != Op::Cos)
      sign = builder.CreateXor(sign, bitsOf(x));
    sign = builder.CreateAnd(sign, whole(std::uint64_t{1} << 63));
    // Scalars come here only with --math=fast, which wants the quicker tangent.
    const Real result = op != Op::Tan ? sineIn(quadrant, r, z)
                        : x.value->getType()->isVectorTy()
                            ? preciseTangentIn(quadrant, reduceAnglePrecisely(size, n))
                            : tangentIn(quadrant, r, z);
    return {fromBits(builder.CreateXor(bitsOf(result), sign)).value,
            builder.CreateFCmpUGT(size.value, x.constant(fuses ? 0x1p30 : 0x1p20).value)};
  }

private:
  /// Adding this rounds a number to an integer, which the low bits of the sum then hold.
  static constexpr double rounder = 0x1.8p52;

  /// For an argument k ln(2) + high + low, whose exponential is 2^k (1 + high + low + squared
  /// tail).
  struct Exponential {
    Real shifted, high, low, squared, tail;
  };

  [[nodiscard]] llvm::Value *whole(std::uint64_t bits) const {
    return llvm::ConstantInt::get(intType, bits);
  }
  llvm::Value *bitsOf(Real number) { return builder.CreateBitCast(number.value, intType); }
  Real fromBits(llvm::Value *bits) {
    return {&builder, builder.CreateBitCast(bits, x.value->getType())};
  }
  Real select(llvm::Value *condition, Real a, Real b) {
    return {&builder, builder.CreateSelect(condition, a.value, b.value)};
  }
  llvm::Value *isOdd(llvm::Value *number) {
    return builder.CreateICmpSLT(builder.CreateShl(number, 63), whole(0));
  }
  /// True for NaN too.
  llvm::Value *exceeds(Real number, double limit) {
    return builder.CreateFCmpUGT(builder.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, number.value),
                                 x.constant(limit).value);
  }
  llvm::Value *isNotPositiveNormal() {
    llvm::Value *isLow = builder.CreateFCmpULT(x.value, x.constant(DBL_MIN).value);
    return builder.CreateOr(isLow, builder.CreateFCmpOGT(x.value, x.constant(DBL_MAX).value));
  }

  Real mulAdd(Real a, Real b, Real c) {
    if (!fuses)
      return a * b + c;
    return {&builder, builder.CreateIntrinsic(llvm::Intrinsic::fma, {a.value->getType()},
                                              {a.value, b.value, c.value})};
  }
  Real mulAdd(Real a, double b, Real c) { return mulAdd(a, a.constant(b), c); }

  Pair exactProduct(Real a, Real b) {
    const Real product = a * b;
    if (fuses)
      return {product, mulAdd(a, b, -product)};
    // Dekker's method: halves of 26 bits multiply exactly.
    auto halves = [](Real whole) {
      const Real spread = whole * (0x1p27 + 1);
      const Real high = spread - (spread - whole);
      return Pair{high, whole - high};
    };
    const Pair p = halves(a);
    const Pair q = halves(b);
    Real error = p.high * q.high - product;
    error = mulAdd(p.high, q.low, error);
    error = mulAdd(p.low, q.high, error);
    return {product, mulAdd(p.low, q.low, error)};
  }

  /// Horner's rule on the even and the odd powers side by side, which halves the latency.
  Real polynomial(Real at, std::span<const Real> terms) {
    const Real square = at * at;
    std::array<std::optional<Real>, 2> sums;
    for (std::size_t i = terms.size(); i-- > 1;)
      sums[i % 2] = sums[i % 2] ? mulAdd(*sums[i % 2], square, terms[i]) : terms[i];
    return mulAdd(mulAdd(*sums[0], at, *sums[1]), at, terms[0]);
  }
  Real polynomial(Real at, std::span<const double> numbers) {
    llvm::SmallVector<Real, 12> terms;
    for (const double number : numbers)
      terms.push_back(at.constant(number));
    return polynomial(at, terms);
  }

  Exponential reduceExp(Real argument, std::optional<Real> argumentLow = std::nullopt) {
    const Real shifted = mulAdd(argument, std::numbers::log2e, x.constant(rounder));
    const Real k = shifted - rounder;
    const Real high = mulAdd(k, -coefficients::ln2[0], argument);
    const Real low =
        argumentLow ? mulAdd(k, -coefficients::ln2[1], *argumentLow) : k * -coefficients::ln2[1];
    const Real r = high + low;
    return {shifted, high, low, r * r, polynomial(r, coefficients::expTail)};
  }

  Real scale(Real number, Real shiftedExponent) {
    llvm::Value *exponent = builder.CreateShl(bitsOf(shiftedExponent), 52);
    return fromBits(builder.CreateAdd(bitsOf(number), exponent));
  }

  /// x = 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). Gives k and f.
  Pair reduceLog() {
    constexpr auto bits = [](double number) { return std::bit_cast<std::uint64_t>(number); };
    constexpr std::uint64_t lowest = bits(std::numbers::sqrt2 / 2);
    llvm::Value *moved = builder.CreateAdd(bitsOf(x), whole(bits(1.0) - lowest));
    const Real k = fromBits(builder.CreateOr(builder.CreateLShr(moved, 52), whole(bits(0x1p52)))) -
                   (0x1p52 + 1023);
    llvm::Value *fraction = builder.CreateAnd(moved, whole(bits(DBL_MIN) - 1));
    return {k, fromBits(builder.CreateAdd(fraction, whole(lowest))) - 1};
  }

  Pair preciseLog() {
    const auto [k, f] = reduceLog();
    const Pair divisor = exactSum(x.constant(2), f);
    const Real inverse = x.constant(1) / divisor.high;
    const Real s = f * inverse;
    const Pair back = exactProduct(s, divisor.high);
    const Real sLow = mulAdd(-s, divisor.low, (f - back.high) - back.low) * inverse;

    const Pair z = exactProduct(s, s);
    const Pair cube = exactProduct(z.high, s);
    const Pair second = exactProduct(cube.high, x.constant(coefficients::twoThirds[0]));
    Real low = mulAdd(mulAdd(z.low, s, cube.low), coefficients::twoThirds[0], second.low);
    low = mulAdd(cube.high, coefficients::twoThirds[1], low);
    low = mulAdd(k, coefficients::ln2[1], low);
    // The derivative by s is 2 / (1 - z).
    low = mulAdd(sLow + sLow, mulAdd(z.high, z.high, z.high) + 1, low);

    const Pair head = exactSum(k * coefficients::ln2[0], s + s);
    const Pair sum = exactSum(head.high, second.high);
    low = (head.low + sum.low) + low;
    const Real tail = polynomial(z.high, coefficients::preciseLogTail);
    return exactSum(sum.high, mulAdd(cube.high * z.high, tail, low));
  }

  /// angle - n pi/2, with in effect one rounding however much cancels.
  Real reduceAngle(Real angle, Real n) {
    if (fuses) {
      for (const double piece : coefficients::halfPi)
        angle = mulAdd(n, -piece, angle);
      return angle;
    }
    const auto &pieces = coefficients::halfPiShort;
    const Real exact = mulAdd(n, -pieces[0], angle);
    const Pair rest = exactSum(exact, n * -pieces[1]);
    return mulAdd(n, -pieces[3], rest.high + mulAdd(n, -pieces[2], rest.low));
  }

  /// The same to twice the precision. Each exactSum() is exact even if its first term is the
  /// smaller, because that has no bits below the other's last.
  Pair reduceAnglePrecisely(Real angle, Real n) {
    if (fuses) {
      const auto &pieces = coefficients::halfPi;
      const Pair second = exactProduct(n, x.constant(-pieces[1]));
      const Pair sum = exactSum(mulAdd(n, -pieces[0], angle), second.high);
      return exactSum(sum.high, mulAdd(n, -pieces[2], sum.low + second.low));
    }
    const auto &pieces = coefficients::halfPiShort;
    const Pair first = exactSum(mulAdd(n, -pieces[0], angle), n * -pieces[1]);
    const Pair second = exactSum(first.high, n * -pieces[2]);
    return exactSum(second.high, mulAdd(n, -pieces[3], first.low + second.low));
  }

  Real sine(Real r, Real z) { return mulAdd(polynomial(z, coefficients::sinTail) * z, r, r); }
  Real cosine(Real z) { return mulAdd(polynomial(z, coefficients::cosTail), z, x.constant(1)); }

  Real tangentIn(llvm::Value *quadrant, Real r, Real z) {
    const Real s = sine(r, z);
    const Real c = cosine(z);
    llvm::Value *odd = isOdd(quadrant);
    const Real top = select(odd, c, s);
    return top / select(odd, s, c);
  }

  /// The quotient of a sine and a cosine that are not rounded first.
  Real preciseTangentIn(llvm::Value *quadrant, Pair r) {
    const Real z = r.high * r.high;
    const Real cosineTail = polynomial(z, coefficients::cosTail) * z;
    const Pair c = exactSum(x.constant(1), mulAdd(-r.high, r.low, cosineTail));
    const Pair s =
        exactSum(r.high, mulAdd(polynomial(z, coefficients::sinTail) * z, r.high, r.low * c.high));
    llvm::Value *odd = isOdd(quadrant);
    const Pair top{select(odd, c.high, s.high), select(odd, c.low, s.low)};
    const Pair bottom{select(odd, s.high, c.high), select(odd, s.low, c.low)};
    const Real inverse = x.constant(1) / bottom.high;
    const Real quotient = top.high * inverse;
    const Pair back = exactProduct(quotient, bottom.high);
    const Real rest = mulAdd(-quotient, bottom.low, (top.high - back.high) - back.low + top.low);
    return mulAdd(rest, inverse, quotient);
  }

  /// A vector has lanes in both kinds of quadrant. A scalar need only load the right coefficients.
  Real sineIn(llvm::Value *quadrant, Real r, Real z) {
    if (x.value->getType()->isVectorTy()) {
      const Real s = sine(r, z);
      const Real c = cosine(z);
      return select(isOdd(quadrant), c, s);
    }
    // In bounds for any argument, since only the lowest bit of the quadrant counts.
    llvm::Value *row = builder.CreateInBoundsGEP(builder.getDoubleTy(), quadrantTable(),
                                                 builder.CreateAnd(quadrant, whole(1)));
    llvm::SmallVector<Real, 12> terms;
    for (unsigned i = 0; i < coefficients::sinTail.size() + 2; ++i)
      terms.push_back({&builder, builder.CreateLoad(builder.getDoubleTy(),
                                                    builder.CreateConstInBoundsGEP1_32(
                                                        builder.getDoubleTy(), row, 2 * i))});
    const Real base = mulAdd(r, terms[0], terms[1]);
    const Real tail = polynomial(z, std::span(terms).subspan(2));
    return mulAdd(tail, z * base, base);
  }

  /// Pairs for sine and cosine: two that make r or 1 of r, and then the coefficients.
  llvm::Value *quadrantTable() {
    llvm::Module &module = *builder.GetInsertBlock()->getModule();
    if (llvm::Value *known = module.getNamedGlobal("rpn.quadrants"))
      return known;
    llvm::SmallVector<double> numbers{1, 0, 0, 1};
    for (std::size_t i = 0; i < coefficients::sinTail.size(); ++i)
      numbers.append({coefficients::sinTail[i], coefficients::cosTail[i]});
    llvm::Constant *table = llvm::ConstantDataArray::get(module.getContext(), numbers);
    return new llvm::GlobalVariable(module, table->getType(), true,
                                    llvm::GlobalValue::PrivateLinkage, table, "rpn.quadrants");
  }

  Builder &builder;
  Real x;
  llvm::Type *intType;
  bool fuses;
};

} // namespace

bool hasRoutine(Op op) {
  return op == Op::Exp || op == Op::Log || op == Op::Pow || op == Op::Sin || op == Op::Cos ||
         op == Op::Tan;
}

Approximation emitRoutine(Builder &builder, Op op, llvm::ArrayRef<llvm::Value *> operands,
                          bool hasFusedMultiplyAdd) {
  // The routines depend on each rounding.
  const llvm::IRBuilderBase::FastMathFlagGuard restore(builder);
  builder.clearFastMathFlags();
  RoutineEmitter emitter(builder, operands[0], hasFusedMultiplyAdd);
  Approximation result = op == Op::Exp   ? emitter.exp()
                         : op == Op::Log ? emitter.log()
                         : op == Op::Pow ? emitter.pow({&builder, operands[1]})
                                         : emitter.trigonometric(op);
  // The runtime sets the rounding mode for a kernel. A scalar function is called directly.
  if (!operands[0]->getType()->isVectorTy())
    result.isOutOfDomain = builder.CreateOr(result.isOutOfDomain, emitter.isRoundingDirected());
  return result;
}

} // namespace rpn
