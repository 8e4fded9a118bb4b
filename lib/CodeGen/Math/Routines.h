// Our own mathematical functions, as straight-line code in the notation of Real.h.
//
// In double precision exp, log and pow are within 1 ULP. All else is within 2 ULP, except the tan
// of a scalar, which is within 4. The routines need rounding to nearest, and no lane affects
// another. NaN, infinities, zeros, subnormal numbers, overflow and underflow give C's results.
#pragma once

#include "CodeGen/Math/Pair.h"

#include <optional>

namespace rpn::math {

struct Approximation {
  Approximation(Real exact) : value(exact) {}
  Approximation(Real number, Condition fails) : value(number), isOutOfDomain(fails) {}

  Real value;
  /// True in the lanes where `value` must not be used. In a vector these have huge angles, or
  /// extreme operands of fmod. A scalar routine also excludes its special values, since for a
  /// scalar a branch is cheaper than the selects.
  std::optional<Condition> isOutOfDomain;
};

// Exponential.cpp

Approximation exp(Real x);
Approximation exp2(Real x);
Approximation expm1(Real x);
Approximation sinh(Real x);
Approximation cosh(Real x);
Approximation tanh(Real x);

/// An integer k, of magnitude at most twice the format's largest exponent. It is held added to
/// Format::rounder() and an offset, so that the low bits of `shifted` give it.
struct Exponent {
  /// The k nearest to x times `factor`.
  static Exponent nearest(Real x, double factor);

  [[nodiscard]] Real number() const;
  [[nodiscard]] Exponent operator+(double whole) const { return {shifted + whole}; }
  /// x 2^k, with one rounding if it overflows or underflows.
  [[nodiscard]] Real scale(Real x) const;
  /// Like scale(), for an x between 1/100 and 2, and a k of at most the bias plus 1. It avoids a
  /// multiplication that underflows, which takes some CPUs many times as long.
  [[nodiscard]] Real scaleFraction(Real x) const;
  /// 2^k, which must be a normal number.
  [[nodiscard]] Real power() const;

  Real shifted;
};

/// The number fraction * 2^exponent.
struct Scaled {
  Pair fraction;
  Exponent exponent;
};

/// exp(x) to a fifth of an ULP, for |x| up to 1,400. The fraction is not normalised: its low part
/// is up to 0.07.
Scaled preciseExp(Pair x);
/// exp(x) within 1.5 ULP, provided that the result is a normal number.
Real expInRange(Real x);

// Logarithm.cpp

Approximation log(Real x);
Approximation log2(Real x);
Approximation log10(Real x);
Approximation log1p(Real x);
Approximation asinh(Real x);
Approximation acosh(Real x);
Approximation atanh(Real x);

/// 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2).
struct Decomposition {
  Real k;
  Real f;
};

/// Both decompose a positive finite x, which decomposeNormal() also needs to be normal. Any other x
/// gives finite but meaningless numbers.
Decomposition decomposeNormal(Real x);
Decomposition decompose(Real x);
/// The logarithm of a double, to some 65 bits.
Pair preciseLog(Decomposition x);
/// `logarithm` where x is positive and finite, and C's logarithm of x elsewhere.
Real withSpecialLogarithms(Real x, Real logarithm);

// Power.cpp

Approximation pow(Real x, Real y);
Approximation cbrt(Real x);
Approximation hypot(Real x, Real y);
/// The result is exact.
Approximation fmod(Real x, Real y);

/// x minus the nearest even integer, and so from -1 to 1. x must not be negative.
Real distanceFromEven(Real x);

// Trigonometry.cpp

Approximation sin(Real x);
Approximation cos(Real x);
Approximation tan(Real x);
Approximation asin(Real x);
Approximation acos(Real x);
Approximation atan(Real x);
Approximation atan2(Real y, Real x);

// Special.cpp

Approximation erf(Real x);
/// erfc and tgamma take doubles only.
Approximation erfc(Real x);
Approximation tgamma(Real x);

} // namespace rpn::math
