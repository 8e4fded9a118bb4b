// Powers, roots and remainders. pow computes exp(y log|x|) with a logarithm of extra precision, and
// then selects the sign and the special cases. cbrt refines a polynomial by Newton's method, hypot
// scales its operands by a power of two, and fmod subtracts a rounded quotient's multiple exactly.
#include "CodeGen/Math/Coefficients.h"
#include "CodeGen/Math/Routines.h"

namespace rpn::math {

Real distanceFromEven(Real x) {
  // Every number of at least this magnitude is an even integer.
  const double sparse = 2 * x.format().firstWithoutFraction;
  const Real bounded = atMost(x, sparse);
  return bounded - ((bounded + sparse) - sparse);
}

/// a^y for doubles, where a is not negative.
static Real powerOfDoubles(Real a, Real y) {
  const Pair logarithm = preciseLog(decompose(a));
  const Pair power = Pair{withSpecialLogarithms(a, logarithm.high), logarithm.low} * y;
  const Real low = select(abs(power.high) < 800, power.low, 0.0);
  const Scaled result = preciseExp({clamp(power.high, -800, 710), low});
  return result.exponent.scaleFraction(rounded(result.fraction));
}

/// a^y in single precision. The logarithm needs more bits than a float has, so it is a double.
static Real powerOfFloats(Real a, Real y) {
  const auto [k, f] = decompose(a);
  const Real wide = f.toDouble();
  const Real s = wide / (wide + 2);
  const Real logarithm =
      mulAdd(polynomial(s * s, coefficients::roughLog2), s, withSpecialLogarithms(a, k).toDouble());
  const Real power = clamp(logarithm * y.toDouble(), -200, 200);
  const Exponent exponent = Exponent::nearest(power, 1);
  const Real r = power - exponent.number();
  const Real tail = polynomial(r, Coefficients{coefficients::exp2Tail.forSingle});
  return (mulAdd(tail, r, 1) * exponent.power()).toSingle();
}

static Approximation powerOfScalars(Real x, Real y) {
  const Pair power = preciseLog(decomposeNormal(x)) * y;
  const Scaled result = preciseExp(power);
  const Condition isOrdinary =
      (x > x.format().leastNormal) & (x < infinity) & (abs(power.high) < 708) & (abs(y) < 0x1p80);
  return {rounded(result.fraction) * result.exponent.power(), !isOrdinary};
}

Approximation pow(Real x, Real y) {
  if (!x.isVector())
    return powerOfScalars(x, y);
  // A larger exponent changes no result, and an infinite one times a logarithm of 0 would be NaN.
  const Real bounded = clamp(y, -0x1p80, 0x1p80);
  const Real size = (x.isSingle() ? powerOfFloats : powerOfDoubles)(abs(x), bounded);
  const Real parity = abs(distanceFromEven(abs(y)));
  const Real negation = select(isEqual(parity, 1), -0.0, 0.0);
  // The power of a finite negative x is NaN unless y is an integer.
  const Real ofNegative = select(isEqual(parity * parity, parity), size, x.notANumber());
  const Real power =
      flipSign(select(finiteOrNaN(x) < 0.0, ofNegative, size), negation.bits() & x.bits());
  return select(isEqual(x, 1), 1, select(isEqual(y, 0.0), 1, power));
}

Approximation cbrt(Real x) {
  // a = 8^third w, with w = 2^rest (1 + f) and a rest of -1, 0 or 1.
  const Real a = abs(x);
  const auto [k, f] = decompose(a);
  const Exponent third = Exponent::nearest(k, 1.0 / 3);
  const Real rest = mulAdd(third.number(), -3, k);
  const Real w = (f + 1) * Exponent::nearest(rest, 1).power();
  // The parabola through the three values of 2^(-rest / 3).
  constexpr double above = 1.2599210498948732;
  const Real factor =
      mulAdd(mulAdd(rest, (above + 1 / above) / 2 - 1, (1 / above - above) / 2), rest, 1);
  // Newton's method for the inverse root needs no division.
  Real inverse = polynomial(f, coefficients::inverseCbrt) * factor;
  if (!x.isSingle())
    inverse = mulAdd(mulAdd(inverse * inverse, inverse * -w, 1), inverse * (1.0 / 3), inverse);
  const Real slope = inverse * inverse;
  const Real root = w * slope;
  const Pair square = exactProduct(root, root);
  const Real error = mulAdd(-square.low, root, residual(w, square.high, root));
  const Real size = mulAdd(error, slope * (1.0 / 3), root) * third.power();
  // Zeros, infinities and NaN are their own roots.
  return select(a + a > a, flipSign(size, signOf(x)), x);
}

Approximation hypot(Real x, Real y) {
  const Format &format = x.format();
  const Real a = abs(x);
  const Real b = abs(y);
  const Real larger = atLeast(a, b);
  const Real smaller = atMost(b, a);
  // Scales by a power of two near the larger operand, clamped so that its reciprocal is normal.
  const Real bounded = clamp(larger, format.leastNormal, 1 / format.leastNormal);
  const Bits unit = bounded.bits() & x.like(infinity).bits();
  const Bits one = x.like(1).bits();
  const Real inverse = (one + one - unit).real();
  const Real first = larger * inverse;
  const Real second = smaller * inverse;
  const Real length = sqrt(mulAdd(first, first, second * second)) * unit.real();
  // An infinity wins even over NaN.
  return select(isEqual(a, infinity), a, select(isEqual(b, infinity), b, length));
}

Approximation fmod(Real x, Real y) {
  const Format &format = x.format();
  const Real a = abs(x);
  const Real b = abs(y);
  // The quotient is off by less than 1, so the remainder is exact, and too low by at most b.
  const Real quotient = (a / b + format.firstWithoutFraction) - format.firstWithoutFraction;
  const double largestFactor = x.fuses ? format.largest : 0x1p900;
  const Real rest = residual(a, quotient, atMost(b, largestFactor));
  const Real size = select(rest < 0.0, rest + b, rest);
  // A divisor of 0 and an infinite dividend have given NaN, as they should.
  Condition fails =
      finiteOrNaN(a) > select(b > 0.0, b, infinity) * (format.firstWithoutFraction / 4);
  if (!x.fuses)
    fails = fails | (finiteOrNaN(a) > largestFactor / 4) | ((b < 0x1p-900) & (b > 0.0));
  return {flipSign(size, signOf(x)), fails};
}

} // namespace rpn::math
