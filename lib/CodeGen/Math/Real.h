// The notation in which the mathematical routines are written: numbers whose operators emit code.
//
// `select(x < 0, -x, x * 2)` emits a comparison, a negation, a product and a select. A routine is
// thus written once for doubles and floats, for scalars and for vectors of any width. Nothing here
// branches, so every lane costs the same whatever it holds.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <span>

namespace llvm {
class IRBuilderBase;
class Value;
} // namespace llvm

namespace rpn::math {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A binary format of IEEE 754.
struct Format {
  unsigned fractionBits;
  int bias;
  std::uint64_t signBit;
  double leastNormal;
  double largest;
  /// The least number whose ULP is 1. From here up to twice as much, all numbers are integers.
  double firstWithoutFraction;

  /// Adding this rounds a number to an integer, which the low bits of the sum then hold.
  [[nodiscard]] double rounder() const { return 1.5 * firstWithoutFraction; }
  [[nodiscard]] std::uint64_t fractionMask() const { return (1ULL << fractionBits) - 1; }
};

struct Coefficients {
  std::initializer_list<double> forDouble;
  std::initializer_list<double> forSingle{};
};

struct Bits;
struct Condition;
struct Operand;

/// A double or a float in each lane.
struct Real {
  llvm::IRBuilderBase *builder;
  llvm::Value *value;
  /// Whether the CPU has fused multiply-add. Routines in single precision need it.
  bool fuses;

  [[nodiscard]] bool isSingle() const;
  [[nodiscard]] bool isVector() const;
  [[nodiscard]] const Format &format() const;
  /// Chooses by the precision of this number.
  [[nodiscard]] double pick(double forDouble, double forSingle) const {
    return isSingle() ? forSingle : forDouble;
  }
  [[nodiscard]] std::span<const double> pick(const Coefficients &table) const {
    return isSingle() ? table.forSingle : table.forDouble;
  }

  /// Wraps another LLVM value of the same function as a Real.
  [[nodiscard]] Real with(llvm::Value *other) const { return {builder, other, fuses}; }
  /// Turns a literal into a constant of this number's type. A Real is returned as it is.
  [[nodiscard]] Real like(Operand operand) const;
  [[nodiscard]] Real notANumber() const;
  [[nodiscard]] Real toDouble() const;
  [[nodiscard]] Real toSingle() const;
  [[nodiscard]] Bits bits() const;
};

/// A Real, or a literal that takes the type of the Real beside it.
struct Operand {
  Operand(Real number) : real(number) {}
  Operand(double number) : literal(number) {}

  Real real{};
  double literal = 0;
};

Real operator-(Real a);
Real operator+(Operand a, Operand b);
Real operator-(Operand a, Operand b);
Real operator*(Operand a, Operand b);
Real operator/(Operand a, Operand b);

/// True or false in each lane.
struct Condition {
  /// The number that was compared. A select() between two literals takes its type from this.
  Real subject;
  llvm::Value *value;

  Condition operator!() const;
  Condition operator&(Condition other) const;
  Condition operator|(Condition other) const;
};

/// All these comparisons are false if an operand is NaN.
Condition operator<(Real a, Operand b);
Condition operator>(Real a, Operand b);
Condition operator<=(Real a, Operand b);
Condition isEqual(Real a, Operand b);
Condition isLessOrGreater(Real a, Operand b);
Real select(Condition condition, Operand ifTrue, Operand ifFalse);

/// The encoding of a Real, as an unsigned integer.
struct Bits {
  /// Gives the type for real().
  Real origin;
  llvm::Value *value;

  [[nodiscard]] Real real() const;
  [[nodiscard]] Bits like(std::uint64_t number) const;
  [[nodiscard]] Condition hasTopBit() const;
  [[nodiscard]] Condition isOdd() const;
  Bits operator+(Bits other) const;
  Bits operator-(Bits other) const;
  Bits operator&(Bits other) const;
  Bits operator|(Bits other) const;
  Bits operator^(Bits other) const;
  Bits operator<<(unsigned count) const;
  Bits operator>>(unsigned count) const;
  Bits operator+(std::uint64_t number) const { return *this + like(number); }
  Bits operator&(std::uint64_t number) const { return *this & like(number); }
};

Real abs(Real x);
Real sqrt(Real x);
/// a b + c, fused if the CPU can.
Real mulAdd(Real a, Operand b, Operand c);

// The next four functions give NaN if `x` is NaN.

inline Real atMost(Real x, Operand limit) { return select(x > limit, limit, x); }
inline Real atLeast(Real x, Operand limit) { return select(x < limit, limit, x); }
inline Real clamp(Real x, double low, double high) { return atMost(atLeast(x, low), high); }
/// `x` if it is finite, and NaN otherwise.
inline Real finiteOrNaN(Real x) { return mulAdd(x, 0.0, x); }

inline Bits signOf(Real x) { return x.bits() & x.format().signBit; }
/// Negates `x` in the lanes where `sign` has its sign bit set. It must have no other bit set.
inline Real flipSign(Real x, Bits sign) { return (x.bits() ^ sign).real(); }

/// Evaluates a polynomial whose coefficients start with the lowest power.
Real polynomial(Real at, std::span<const Real> terms);
Real polynomial(Real at, const Coefficients &table);
/// r + r^3 P(r^2), where `tail` has the coefficients of P.
inline Real oddPolynomial(Real r, const Coefficients &tail) {
  const Real z = r * r;
  return mulAdd(polynomial(z, tail) * z, r, r);
}

} // namespace rpn::math
