// Our own mathematical functions, as straight-line code in the notation of Real.h.
//
// In doubles exp, log and pow are within 1 ULP. All else is within 2, but for the tan of a scalar,
// within 4. They need rounding to nearest, and no lane affects another. NaN, infinities, zeros,
// subnormal numbers, overflow and underflow give C's results.
#pragma once

#include "CodeGen/Math/Pair.h"

#include <optional>

namespace rpn::math {

struct Approximation {
  Approximation(Real exact) : value(exact) {}
  Approximation(Real number, Condition fails) : value(number), isOutOfDomain(fails) {}

  Real value;
  /// Where `value` must not be used. In a vector these are only huge angles and quotients. A scalar
  /// also leaves its special values out, since for it a branch is cheaper than the selects.
  std::optional<Condition> isOutOfDomain;
};

// Exponential.cpp

Approximation exp(Real x);
Approximation exp2(Real x);
Approximation expm1(Real x);
Approximation sinh(Real x);
Approximation cosh(Real x);
Approximation tanh(Real x);

/// A whole number k of at most twice the largest exponent, as a sum with a rounder.
struct Exponent {
  /// The k nearest to x times `factor`.
  static Exponent nearest(Real x, double factor);

  [[nodiscard]] Real number() const;
  [[nodiscard]] Exponent operator+(double whole) const { return {shifted + whole}; }
  /// x 2^k, with one rounding if it overflows or underflows.
  [[nodiscard]] Real scale(Real x) const;
  /// The same for an x between 1/100 and 2, and a k of at most the bias plus 1. It does without a
  /// product that underflows, which takes some CPUs many times as long.
  [[nodiscard]] Real scaleFraction(Real x) const;
  /// 2^k, which must be a normal number.
  [[nodiscard]] Real power() const;

  Real shifted;
};

/// fraction 2^exponent.
struct Scaled {
  Pair fraction;
  Exponent exponent;
};

/// To a fifth of an ULP, for |x| up to 1,400. The low part of the fraction is up to 0.07.
Scaled preciseExp(Pair x);
/// Within 1.5 ULP, where the result is a normal number.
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

/// These two take a positive finite number, and give finite numbers for any other.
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
/// Exact.
Approximation fmod(Real x, Real y);

/// From -1 to 1: what is left of a number that is not negative, beyond the nearest even one.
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
/// These two are for doubles only.
Approximation erfc(Real x);
Approximation tgamma(Real x);

} // namespace rpn::math
