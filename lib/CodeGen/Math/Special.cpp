// The error functions and gamma. Each has several approximations, for different ranges of its
// argument. Every lane computes them all, and selects one.
#include "CodeGen/Math/Coefficients.h"
#include "CodeGen/Math/Routines.h"

namespace rpn::math {

/// erf(x) / x - 1, for |x| <= 1.
static Real erfTail(Real x) { return polynomial(x * x, coefficients::erfTail); }

Approximation erf(Real x) {
  const Real a = atMost(abs(x), x.pick(6, 4));
  const Real large = 1 - expInRange(polynomial(a - 1, coefficients::logErfc));
  return flipSign(select(a < 1, mulAdd(a, erfTail(a), a), large), signOf(x));
}

static Pair normalized(Pair x) { return exactSum(x.high, x.low); }

Approximation erfc(Real x) {
  const Real a = atMost(abs(x), 28);
  const Pair square = exactProduct(a, a);
  const Pair power =
      exactSum(-square.high, polynomial((a - 2) / (a + 2), coefficients::scaledErfc));
  const Scaled top = preciseExp({power.high, power.low - square.low});
  const Real large =
      top.exponent.scaleFraction(rounded(normalized(top.fraction) / exactSum(a + a, 1)));
  const Pair head = exactSum(1, -x);
  const Real small = head.high + mulAdd(-x, erfTail(a), head.low);
  return select(a < 0.5, small, select(x < 0.0, 2 - large, large));
}

/// gamma(y) by Stirling's series, for y from 10 to 200.
static Scaled gammaOfLarge(Pair y) {
  const std::span constant = y.high.pick(coefficients::halfLog2Pi);
  const Pair logarithm = preciseLog(decomposeNormal(y.high));
  const Real inverse = 1 / y.high;
  const Pair product = logarithm * (y.high - 0.5);
  const Pair first = exactSum(product.high, -y.high);
  const Pair second = exactSum(first.high, constant[0]);
  const Pair third =
      exactSum(second.high, polynomial(inverse * inverse, coefficients::stirlingTail) * inverse);
  const Real slope = mulAdd(inverse, -0.5, logarithm.high);
  const Real low = (product.low + first.low) + (second.low + third.low);
  return preciseExp({third.high, mulAdd(y.low, slope, low + constant[1])});
}

/// sin(pi a) / pi.
static Pair sineOfHalfTurns(Real a) {
  const Real turn = distanceFromEven(a);
  const Real r = select(abs(turn) > 0.5, flipSign(a.like(1), signOf(turn)) - turn, turn);
  const Real z = r * r;
  return exactSum(1, r) * exactSum(1, -r) * exactSum(1, polynomial(z, coefficients::sincTail) * z) *
         r;
}

Approximation tgamma(Real x) {
  // gamma(a) is gamma(a + 10) / (a (a + 1) ... (a + 9)).
  constexpr int steps = 10;
  const Real a = atMost(abs(x), 200);
  Pair rising = asPair(a);
  for (int step = 1; step < steps; ++step)
    rising = rising * exactSumOfAny(a, step);
  const Condition isSmall = a < steps;
  rising = select(isSmall, rising, asPair(a.like(1)));
  const Scaled large = gammaOfLarge(select(isSmall, exactSum(steps, a), asPair(a)));
  const Pair fraction = normalized(large.fraction);

  // gamma(-a) is -pi / (a sin(pi a) gamma(a)).
  const Condition isNegative = x < 0.0;
  const Pair sine = sineOfHalfTurns(abs(x));
  const Pair quotient =
      select(isNegative, rising, fraction) / select(isNegative, fraction * sine * -a, rising);
  const Real k = large.exponent.number();
  const Real result = Exponent::nearest(select(isNegative, -k, k), 1).scale(rounded(quotient));
  // At a pole the quotient has become NaN, as it should.
  return select(a < 0x1p-60, 1 / x, result);
}

} // namespace rpn::math
