// Each routine writes its argument as 2^k (1 + f). With s = f / (2 + f), log(1 + f) is
// log((1 + s) / (1 - s)), whose series has only odd powers and is short. The lanes that are zero,
// negative or not finite go through the same steps, and get their results by selects at the end.
#include "CodeGen/Math/Coefficients.h"
#include "CodeGen/Math/Routines.h"

#include <bit>
#include <numbers>

namespace rpn::math {

/// The encoding of x, offset so that the exponent field increments at sqrt(2) rather than at 2.
static Bits movedBits(Real x) {
  return x.bits() + (x.like(1).bits() - x.like(std::numbers::sqrt2 / 2).bits());
}

Decomposition decomposeNormal(Real x) {
  const Format &format = x.format();
  const Bits moved = movedBits(x);
  const Real exponent =
      ((moved >> format.fractionBits) | x.like(format.firstWithoutFraction).bits()).real();
  const Bits fraction = (moved & format.fractionMask()) + x.like(std::numbers::sqrt2 / 2).bits();
  return {exponent - (format.firstWithoutFraction + format.bias), fraction.real() - 1};
}

Decomposition decompose(Real x) {
  // Giving a subnormal number the exponent field of 1.0, and subtracting 1.0, scales it up without
  // a multiplication, which some CPUs do slowly on subnormal numbers.
  const Real one = select(x < x.format().leastNormal, 1, 0.0);
  const auto [k, f] = decomposeNormal((x.bits() | one.bits()).real() - one);
  return {mulAdd(one, 1 - x.format().bias, k), f};
}

Real withSpecialLogarithms(Real x, Real logarithm) {
  const Real unlessNegative =
      select(isEqual(x, 0.0), -infinity, select(x < infinity, logarithm, x));
  return select(x < 0.0, x.notANumber(), unlessNegative);
}

/// `rest` + log(1 + f) - f. The difference is computed as s (f^2/2 + s^2 P(s^2)) - f^2/2, in which
/// only small terms carry rounding errors.
static Real tailPlus(Real f, Real s, Operand rest) {
  const Real z = s * s;
  const Real halfSquare = f * f * 0.5;
  const Real sum = mulAdd(z, polynomial(z, coefficients::logTail), halfSquare);
  return mulAdd(s, sum, rest) - halfSquare;
}

static Real naturalLog(Decomposition x, Real s, std::optional<Real> correction = std::nullopt) {
  const std::span ln2 = s.pick(coefficients::ln2);
  const Real rest = correction ? mulAdd(x.k, ln2[1], *correction) : x.k * ln2[1];
  return mulAdd(x.k, ln2[0], x.f + tailPlus(x.f, s, rest));
}

static Real ratioOf(Real f) { return f / (f + 2); }

Approximation log(Real x) {
  const Decomposition parts = x.isVector() ? decompose(x) : decomposeNormal(x);
  const Real logarithm = naturalLog(parts, ratioOf(parts.f));
  if (x.isVector())
    return withSpecialLogarithms(x, logarithm);
  return {logarithm, !((x > x.format().leastNormal) & (x < infinity))};
}

/// `rest` + `constant` log(1 + f), with in effect one rounding.
static Real timesConstant(Real f, const Coefficients &constant, Operand rest) {
  const std::span factor = f.pick(constant);
  const Real small = mulAdd(tailPlus(f, ratioOf(f), -0.0), factor[0], mulAdd(f, factor[1], rest));
  if (f.fuses)
    return mulAdd(f, factor[0], small);
  const Pair product = exactProduct(f, factor[0]);
  return product.high + (product.low + small);
}

Approximation log2(Real x) {
  const auto [k, f] = decompose(x);
  return withSpecialLogarithms(x, k + timesConstant(f, coefficients::log2E, -0.0));
}

Approximation log10(Real x) {
  const auto [k, f] = decompose(x);
  const std::span ofTwo = x.pick(coefficients::log10Of2);
  const Real rest = timesConstant(f, coefficients::log10E, k * ofTwo[1]);
  return withSpecialLogarithms(x, mulAdd(k, ofTwo[0], rest));
}

/// log(x 2^doublings), where x is not subnormal.
static Real logOfPair(Pair x, Operand doublings = -0.0) {
  const Format &format = x.high.format();
  const auto [k, f] = decomposeNormal(x.high);
  const Real s = ratioOf(f);
  // low / high needs few bits, and no division: it is low 2^(1 - k) (1/2 - s + s^2).
  const Bits exponent = movedBits(x.high) >> format.fractionBits;
  const Real scale =
      ((exponent.like(2 * format.bias + 1) - exponent) << format.fractionBits).real();
  const Real correction = x.low * scale * mulAdd(s, s - 1, 0.5);
  return withSpecialLogarithms(x.high, naturalLog({k + doublings, f}, s, correction));
}

/// log(1 + x), for x >= 0 or |x| <= 1.
static Real logOfOnePlus(Pair x) {
  const Pair sum = exactSum(1, x.high);
  return logOfPair({sum.high, sum.low + x.low});
}

Approximation log1p(Real x) {
  // The result has the sign of x. Copying the sign matters only for -0, which would give 0.
  return (logOfOnePlus({x, x.like(-0.0)}).bits() | signOf(x)).real();
}

Approximation atanh(Real x) {
  // atanh(a) is log(1 + q) / 2, with q = 2a / (1 - a). The low part of q needs no second division,
  // since 1 / (1 - a) is 1 + q/2.
  const Real a = abs(x);
  const Pair divisor = exactSum(1, -a);
  const Real q = (a + a) / divisor.high;
  const Real rest = mulAdd(-q, divisor.low, residual(a + a, q, divisor.high));
  return flipSign(logOfOnePlus({q, rest * mulAdd(q, 0.5, 1)}) * 0.5, signOf(x));
}

/// log(a + sqrt(a^2 + sign)). For a large a, whose square may overflow, that is log(2a).
static Real inverseHyperbolic(Real a, double sign) {
  const Pair square = exactProduct(a, a);
  const Pair head = exactSumOfAny(square.high, sign);
  const Pair root = sqrt(exactSum(head.high, head.low + square.low));
  const Pair sum = sign > 0 ? exactSum(root.high, a) : exactSum(a, root.high);
  const Condition isLarge = a > 0x1p30;
  return logOfPair(select(isLarge, asPair(a), {sum.high, sum.low + root.low}),
                   select(isLarge, 1, 0.0));
}

Approximation asinh(Real x) {
  const Real a = abs(x);
  return select(a < x.pick(0x1p-28, 0x1p-13), x, flipSign(inverseHyperbolic(a, 1), signOf(x)));
}

Approximation acosh(Real x) { return select(x < 1, x.notANumber(), inverseHyperbolic(x, -1)); }

Pair preciseLog(Decomposition x) {
  const auto [k, f] = x;
  const std::span ln2 = f.pick(coefficients::ln2);
  const std::span twoThirds = f.pick(coefficients::twoThirds);
  const auto [s, sLow] = Pair{f, f.like(-0.0)} / exactSum(2, f);

  const Pair z = exactProduct(s, s);
  const Pair cube = z * s;
  const Pair second = exactProduct(cube.high, twoThirds[0]);
  Real low = mulAdd(cube.low, twoThirds[0], second.low);
  low = mulAdd(cube.high, twoThirds[1], low);
  low = mulAdd(k, ln2[1], low);
  // The derivative by s is 2 / (1 - z).
  low = mulAdd(sLow + sLow, mulAdd(z.high, z.high, z.high) + 1, low);

  const Pair head = exactSum(k * ln2[0], s + s);
  const Pair sum = exactSum(head.high, second.high);
  low = (head.low + sum.low) + low;
  const Real tail = polynomial(z.high, coefficients::preciseLogTail);
  return exactSum(sum.high, mulAdd(cube.high * z.high, tail, low));
}

} // namespace rpn::math
