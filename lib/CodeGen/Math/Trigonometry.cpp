// sin, cos and tan write their angle as n pi/2 + r, and let the quadrant n choose between
// polynomials for the sine and the cosine of r. The inverse functions fold their argument to at
// most 1/2, and add a multiple of pi/4 to a polynomial.
#include "CodeGen/Math/Coefficients.h"
#include "CodeGen/Math/Routines.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>
#include <numbers>

namespace rpn::math {
namespace {

/// Argument reduction: writes |x| as n pi/2 + r. An infinity makes r NaN.
class Angle {
public:
  explicit Angle(Real x)
      : size(abs(x)), shifted(mulAdd(size, 2 / std::numbers::pi, x.format().rounder())),
        n(shifted - x.format().rounder()) {}

  /// n, in the low bits.
  [[nodiscard]] Bits quadrant() const { return shifted.bits(); }
  [[nodiscard]] Condition isTooLarge() const {
    return finiteOrNaN(size) > (size.fuses ? size.pick(0x1p40, 0x1p17) : 0x1p20);
  }

  /// r, with in effect one rounding however much cancels.
  [[nodiscard]] Real rest() const {
    if (size.fuses) {
      Real angle = size;
      for (const double term : size.pick(coefficients::halfPi))
        angle = mulAdd(n, -term, angle);
      return angle;
    }
    const std::span terms = size.pick(coefficients::halfPiShort);
    const Pair sum = exactSum(mulAdd(n, -terms[0], size), n * -terms[1]);
    return mulAdd(n, -terms[3], sum.high + mulAdd(n, -terms[2], sum.low));
  }

  /// r, to twice the precision.
  [[nodiscard]] Pair preciseRest() const {
    if (size.fuses) {
      const std::span terms = size.pick(coefficients::halfPi);
      const Pair second = exactProduct(n, -terms[1]);
      const Pair sum = exactSum(mulAdd(n, -terms[0], size), second.high);
      return exactSum(sum.high, mulAdd(n, -terms[2], sum.low + second.low));
    }
    const std::span terms = size.pick(coefficients::halfPiShort);
    const Pair first = exactSum(mulAdd(n, -terms[0], size), n * -terms[1]);
    const Pair second = exactSum(first.high, n * -terms[2]);
    return exactSum(second.high, mulAdd(n, -terms[3], first.low + second.low));
  }

private:
  Real size, shifted, n;
};

} // namespace

static Real sine(Real r) { return oddPolynomial(r, coefficients::sinTail); }

static Real cosine(Real r) {
  const Real z = r * r;
  return mulAdd(polynomial(z, coefficients::cosTail), z, 1);
}

/// A constant array that interleaves the terms of sine and cosine. Each function has a and b, such
/// that a r + b is its leading term (r or 1), and then its polynomial's coefficients.
static llvm::GlobalVariable *quadrantTable(llvm::Module &module) {
  if (llvm::GlobalVariable *known = module.getNamedGlobal("rpn.quadrants"))
    return known;
  const std::span ofSine(coefficients::sinTail.forDouble);
  const std::span ofCosine(coefficients::cosTail.forDouble);
  llvm::SmallVector<double> numbers{1, 0, 0, 1};
  for (std::size_t i = 0; i < ofCosine.size(); ++i)
    numbers.append({i < ofSine.size() ? ofSine[i] : 0, ofCosine[i]});
  llvm::Constant *table = llvm::ConstantDataArray::get(module.getContext(), numbers);
  return new llvm::GlobalVariable(module, table->getType(), true, llvm::GlobalValue::PrivateLinkage,
                                  table, "rpn.quadrants");
}

/// A scalar is in just one quadrant, so it loads that quadrant's coefficients and evaluates only
/// one polynomial.
static Real scalarSineOrCosine(Bits quadrant, Real r) {
  llvm::IRBuilderBase &builder = *r.builder;
  llvm::Type *type = builder.getDoubleTy();
  llvm::GlobalVariable *table = quadrantTable(*builder.GetInsertBlock()->getModule());
  // In bounds for any argument, since only the lowest bit of the quadrant counts.
  llvm::Value *row = builder.CreateInBoundsGEP(type, table, (quadrant & 1).value);
  llvm::SmallVector<Real, 12> terms;
  for (unsigned i = 0; i < table->getValueType()->getArrayNumElements(); i += 2)
    terms.push_back(
        r.with(builder.CreateLoad(type, builder.CreateConstInBoundsGEP1_32(type, row, i))));
  const Real z = r * r;
  const Real base = mulAdd(r, terms[0], terms[1]);
  return mulAdd(polynomial(z, std::span(terms).subspan(2)), z * base, base);
}

/// Moves bit number `bit` of the quadrant to the sign bit, and clears all others.
static Bits signFrom(Bits quadrant, unsigned bit) {
  const Real model = quadrant.origin;
  return (quadrant << ((model.isSingle() ? 31 : 63) - bit)) & model.format().signBit;
}

static Real sineIn(Bits quadrant, Real r) {
  const Real size =
      r.isVector() ? select(quadrant.isOdd(), cosine(r), sine(r)) : scalarSineOrCosine(quadrant, r);
  return flipSign(size, signFrom(quadrant, 1));
}

Approximation sin(Real x) {
  const Angle angle(x);
  return {flipSign(sineIn(angle.quadrant(), angle.rest()), signOf(x)), angle.isTooLarge()};
}

Approximation cos(Real x) {
  const Angle angle(x);
  return {sineIn(angle.quadrant() + 1, angle.rest()), angle.isTooLarge()};
}

static Real quickTangent(Condition isInverted, Real r) {
  const Real s = sine(r);
  const Real c = cosine(r);
  return select(isInverted, c, s) / select(isInverted, s, c);
}

/// The quotient of a sine and a cosine that are not rounded first.
static Real preciseTangent(Condition isInverted, Pair r) {
  const Real z = r.high * r.high;
  const Pair c = exactSum(1, mulAdd(-r.high, r.low, polynomial(z, coefficients::cosTail) * z));
  const Pair s =
      exactSum(r.high, mulAdd(polynomial(z, coefficients::sinTail) * z, r.high, r.low * c.high));
  return rounded(select(isInverted, c, s) / select(isInverted, s, c));
}

Approximation tan(Real x) {
  const Angle angle(x);
  const Condition isOdd = angle.quadrant().isOdd();
  // Scalars come here only with --math=fast, which wants the quicker one.
  const Real size =
      x.isVector() ? preciseTangent(isOdd, angle.preciseRest()) : quickTangent(isOdd, angle.rest());
  return {flipSign(size, signFrom(angle.quadrant(), 0) ^ signOf(x)), angle.isTooLarge()};
}

/// quarters pi/4 + r + r z P(z), for a whole number of quarters from 0 to 4.
static Real quartersPlus(Real quarters, Real r, Real z, const Coefficients &tail) {
  const std::span halfPi = r.pick(coefficients::halfPi);
  const Real small = mulAdd(polynomial(z, tail) * z, r, quarters * (halfPi[1] / 2));
  return mulAdd(quarters, halfPi[0] / 2, r) + small;
}

namespace {
/// asin(a) is asin(r) up to 1/2, and beyond that pi/2 - 2 asin(r), with r = sqrt((1 - a) / 2).
struct FoldedSine {
  explicit FoldedSine(Real a)
      : isFolded(a > 0.5), z(select(isFolded, mulAdd(a, -0.5, 0.5), a * a)),
        r(select(isFolded, sqrt(z) * -2, a)) {}

  Condition isFolded;
  Real z;
  /// Holds -2 r where `isFolded`, and otherwise r.
  Real r;
};
} // namespace

Approximation asin(Real x) {
  const auto [isFolded, z, r] = FoldedSine(abs(x));
  // A folded lane adds pi/2 as twice pi/4, the second time last, so that no intermediate sum
  // exceeds 1 when the result is below 1.
  const Real quarter = select(isFolded, 1, 0.0);
  const std::span halfPi = x.pick(coefficients::halfPi);
  const Real small = mulAdd(polynomial(z, coefficients::asinTail) * z, r, quarter * halfPi[1]);
  const Real rest = mulAdd(quarter, halfPi[0] / 2, r) + small;
  return flipSign(mulAdd(quarter, halfPi[0] / 2, rest), signOf(x));
}

Approximation acos(Real x) {
  const auto [isFolded, z, r] = FoldedSine(abs(x));
  const Real quarters = select(isFolded, select(x < 0.0, 4, 0.0), 2);
  return quartersPlus(quarters, flipSign(r, signOf(-x)), z, coefficients::asinTail);
}

Approximation atan(Real x) {
  // atan(a) is pi/4 + atan((a - 1) / (a + 1)), and also pi/2 + atan(-1 / a).
  const Real a = abs(x);
  const Real one = select(a > 0.5, 1, 0.0);
  const Condition isLarge = a > 2;
  const Real r = select(isLarge, -1, a - one) / select(isLarge, a, mulAdd(a, one, 1));
  return flipSign(quartersPlus(select(isLarge, 2, one), r, r * r, coefficients::atanTail),
                  signOf(x));
}

Approximation atan2(Real y, Real x) {
  // Reflects the point into the first octant, where it is (b, a).
  const Condition isSteep = abs(y) > abs(x);
  const Real a = atMost(abs(y), abs(x));
  const Real b = atLeast(abs(x), abs(y));
  // The comparison is negated so that two infinities, whose difference is NaN, are folded too.
  const Condition isFolded = !(a <= b - a);
  // The sum of two large numbers must not overflow.
  const Real scale = select(b > 1, 0.5, 1);
  const Real scaled = b * scale;
  const Real quotient = select(isFolded, mulAdd(a, scale, -scaled), a) /
                        select(isFolded, mulAdd(a, scale, scaled), b);
  // Two zeros, or two infinities, have made NaN.
  const Real r = select(isEqual(a, b), 0.0, quotient);

  // Undoes the reflections, each of which subtracts the angle from a multiple of pi/2.
  const Bits steepSign = select(isSteep, -0.0, 0.0).bits();
  const Bits sign = steepSign ^ signOf(x);
  const Real axis = select(isSteep, 2, select(x.bits().hasTopBit(), 4, 0.0));
  const Real quarters = axis + flipSign(select(isFolded, 1, 0.0), sign);
  return flipSign(quartersPlus(quarters, flipSign(r, sign), r * r, coefficients::atanTail),
                  signOf(y));
}

} // namespace rpn::math
