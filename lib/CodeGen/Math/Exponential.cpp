// Each routine writes x as k ln(2) + r, with a whole k and |r| <= ln(2) / 2, evaluates a polynomial
// in r, and multiplies by 2^k. x is first clamped to just past where the result overflows or
// vanishes, so that the last product gives the infinities and zeros. NaN passes through by itself.
#include "CodeGen/Math/Coefficients.h"
#include "CodeGen/Math/Routines.h"

#include <numbers>

namespace rpn::math {

/// What Exponent adds to k. Twice the bias keeps the integer in the low bits from being negative.
static double offsetOf(Real x) { return x.format().rounder() + 2 * x.format().bias; }

Exponent Exponent::nearest(Real x, double factor) { return {mulAdd(x, factor, offsetOf(x))}; }

Real Exponent::number() const { return shifted - offsetOf(shifted); }

Real Exponent::scale(Real x) const {
  // Splits 2^k into two factors. Each half of k + 2 bias is the biased exponent of a normal number.
  const Bits first = shifted.bits() >> 1;
  const Bits second = shifted.bits() - first;
  const unsigned place = x.format().fractionBits;
  return x * (first << place).real() * (second << place).real();
}

Real Exponent::scaleFraction(Real x) const {
  // If k is negative, `half` is the result divided by the least normal number. If that is below 1,
  // adding 1 leaves the bits of the subnormal result in the fraction field. Subtracting the
  // encoding of 1 then corrects the exponent field.
  const Real one = select(shifted < offsetOf(x), 1, 0.0);
  const Bits bits = shifted.bits();
  const Bits halved = (bits - bits.like(x.format().bias + 1)) << x.format().fractionBits;
  const Real half = x * (halved + one.bits()).real();
  return (atLeast(half + half, half + one).bits() - one.bits()).real();
}

Real Exponent::power() const {
  const Bits bits = shifted.bits();
  return ((bits - bits.like(shifted.format().bias)) << shifted.format().fractionBits).real();
}

namespace {
/// x = k ln(2) + high + low, of which `high` is exact.
struct Reduced {
  explicit Reduced(Real x, std::optional<Real> xLow = std::nullopt)
      : exponent(Exponent::nearest(x, std::numbers::log2e)), k(exponent.number()),
        high(mulAdd(k, -ln2(0), x)), low(xLow ? mulAdd(k, -ln2(1), *xLow) : k * -ln2(1)),
        r(xLow ? high + low : mulAdd(k, -ln2(1), high)) {}

  [[nodiscard]] double ln2(std::size_t term) const { return k.pick(coefficients::ln2)[term]; }
  /// `rest` + exp(r) - 1 - r.
  [[nodiscard]] Real tailPlus(Real rest) const {
    return mulAdd(r * r, polynomial(r, coefficients::expTail), rest);
  }
  /// exp(r), less accurately but in fewer operations.
  [[nodiscard]] Real quickExp() const {
    return mulAdd(mulAdd(polynomial(r, coefficients::expTail), r, 1), r, 1);
  }

  Exponent exponent;
  Real k, high, low, r;
};
} // namespace

Scaled preciseExp(Pair x) {
  const Reduced reduced(x.high, x.low);
  const Pair head = exactSum(1, reduced.high);
  return {{head.high, reduced.tailPlus(head.low + reduced.low)}, reduced.exponent};
}

Real expInRange(Real x) {
  const Reduced reduced(x);
  return reduced.quickExp() * reduced.exponent.power();
}

Approximation exp(Real x) {
  const Reduced reduced(x.isVector() ? clamp(x, x.pick(-800, -120), x.pick(710, 89)) : x);
  const Real fraction =
      x.isSingle() ? reduced.quickExp() : (reduced.high + reduced.tailPlus(reduced.low)) + 1;
  if (x.isVector())
    return reduced.exponent.scaleFraction(fraction);
  return {fraction * reduced.exponent.power(), abs(x) > 708};
}

Approximation exp2(Real x) {
  const Real clamped = clamp(x, x.pick(-1200, -170), x.pick(1024, 128));
  const Exponent exponent = Exponent::nearest(clamped, 1);
  const Real r = clamped - exponent.number();
  return exponent.scaleFraction(mulAdd(polynomial(r, coefficients::exp2Tail), r, 1));
}

Approximation expm1(Real x) {
  const Reduced reduced(clamp(x, -40, x.pick(710, 89)));
  // The result is 2^k - 1 + 2^k (exp(r) - 1). Half of it is computed, since 2^k may overflow.
  const Real half = (reduced.exponent + -1).power();
  const Real head = mulAdd(half, reduced.high, half - 0.5);
  const Real sum = mulAdd(half, reduced.tailPlus(reduced.low), head);
  return select(abs(x) < 0x1p-60, x, sum + sum);
}

/// sinh(a) if `sign` is -1, and cosh(a) if it is 1. By the addition theorem, f(a) is f(k ln(2))
/// cosh(r) + g(k ln(2)) sinh(r), where f is the wanted function and g the other one.
static Real hyperbolic(Real a, double sign) {
  const Reduced reduced(atMost(a, a.pick(720, 100)));
  // Both functions of k ln(2) are divided by 2^(k - 1), which leaves 1 plus or minus 4^-k.
  const Real small = Exponent::nearest(atMost(reduced.k, 40), -2).power();
  const Real same = mulAdd(small, sign, 1);
  const Real other = mulAdd(small, -sign, 1);
  const Real z = reduced.r * reduced.r;
  const Real odd = mulAdd(polynomial(z, coefficients::sinhTail) * z, reduced.r, reduced.low);
  const Real tail = mulAdd(polynomial(z, coefficients::coshTail) * z, same, other * odd);
  // cosh adds 4^-k separately, because 1 + 4^-k may be rounded when 1 - 4^-k is still exact.
  const Real sum = sign < 0 ? mulAdd(other, reduced.high, same) + tail
                            : mulAdd(other, reduced.high, 1) + (tail + small);
  return (reduced.exponent + -1).scale(sum);
}

Approximation sinh(Real x) { return flipSign(hyperbolic(abs(x), -1), signOf(x)); }

Approximation cosh(Real x) { return hyperbolic(abs(x), 1); }

Approximation tanh(Real x) {
  const Real a = atMost(abs(x), 20);
  const Reduced twice(a + a);
  const Real large = 1 - 2 / mulAdd(twice.quickExp(), twice.exponent.power(), 1);
  return flipSign(select(a < 0.5625, oddPolynomial(a, coefficients::tanhTail), large), signOf(x));
}

} // namespace rpn::math
