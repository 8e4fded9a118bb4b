// Numbers of twice the precision, as unevaluated sums (T. J. Dekker, 1971).
#pragma once

#include "CodeGen/Math/Real.h"

namespace rpn::math {

/// Normally `low` is at most a few ULP of `high`. It is NaN where `high` is infinite.
struct Pair {
  Real high;
  Real low;
};

/// Fast2Sum. Exact if `large` is zero, is at least as large in magnitude as `small`, or has no bits
/// below the last bit of `small`.
inline Pair exactSum(Operand large, Operand small) {
  const Real sum = large + small;
  return {sum, (large - sum) + small};
}

/// 2Sum. Exact whichever operand is larger.
inline Pair exactSumOfAny(Operand a, Operand b) {
  const Real sum = a + b;
  const Real partOfB = sum - a;
  return {sum, (a - (sum - partOfB)) + (b - partOfB)};
}

/// Exact unless the product comes close to overflow or underflow.
inline Pair exactProduct(Real a, Operand b) {
  const Real product = a * b;
  if (a.fuses)
    return {product, mulAdd(a, b, -product)};
  // Halves of 26 bits multiply exactly.
  auto halves = [](Real whole) {
    const Real spread = whole * (0x1p27 + 1);
    const Real high = spread - (spread - whole);
    return Pair{high, whole - high};
  };
  const Pair p = halves(a);
  const Pair q = halves(a.like(b));
  Real error = p.high * q.high - product;
  error = mulAdd(p.high, q.low, error);
  error = mulAdd(p.low, q.high, error);
  return {product, mulAdd(p.low, q.low, error)};
}

/// total - a b, for a product that nearly cancels `total`.
inline Real residual(Operand total, Real a, Real b) {
  if (a.fuses)
    return mulAdd(-a, b, total);
  const Pair product = exactProduct(a, b);
  return (total - product.high) - product.low;
}

inline Pair operator*(Pair a, Pair b) {
  const Pair product = exactProduct(a.high, b.high);
  return {product.high, mulAdd(a.high, b.low, mulAdd(a.low, b.high, product.low))};
}

inline Pair operator*(Pair a, Real b) {
  const Pair product = exactProduct(a.high, b);
  return {product.high, mulAdd(a.low, b, product.low)};
}

inline Pair operator/(Pair top, Pair bottom) {
  const Real inverse = 1 / bottom.high;
  const Real quotient = top.high * inverse;
  const Real rest =
      mulAdd(-quotient, bottom.low, residual(top.high, quotient, bottom.high) + top.low);
  return {quotient, rest * inverse};
}

inline Pair sqrt(Pair x) {
  const Real root = sqrt(x.high);
  const Real divisor = atLeast(root + root, root.format().leastNormal);
  return {root, (residual(x.high, root, root) + x.low) / divisor};
}

inline Pair select(Condition condition, Pair ifTrue, Pair ifFalse) {
  return {select(condition, ifTrue.high, ifFalse.high), select(condition, ifTrue.low, ifFalse.low)};
}

inline Pair asPair(Real x) { return {x, x.like(0.0)}; }
inline Real rounded(Pair x) { return x.high + x.low; }

} // namespace rpn::math
