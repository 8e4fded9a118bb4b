// The arithmetic of each reduction, on the partial results that Reducer.h describes.
#pragma once

#include "IR/Evaluate.h"
#include "IR/KernelLayout.h"

namespace rpn::rules {

struct PartialResult {
  Cell value{};
  Cell extra{};
  /// The imaginary part of a complex product, the only reduction that takes two ports at once.
  Cell imaginary{};
};

/// What finishing a result may need to know.
struct Ending {
  /// For a mean, the number of rows.
  std::optional<double> divisor;
  bool wraps;
};

/// The base of every rule. A rule must define `identity` and `combine(earlier, later)`, and may
/// override these defaults.
template <class Rule>
struct Defaults {
  static constexpr std::size_t ports = 1;
  static constexpr bool kernelGivesExtra = false;
  /// Whether the rule has `foldVectors(rows)`, a fast path for a block made of whole vectors.
  static constexpr bool foldsWholeVectors = false;

  /// Makes a partial result of one row, which comes with only `value` and `imaginary` set.
  static PartialResult lift(PartialResult row) { return row; }
  /// Like combine(), but for the results of whole blocks.
  static PartialResult combineBlocks(PartialResult a, PartialResult b) {
    return Rule::combine(a, b);
  }
  static PartialResult finish(PartialResult total, Ending) { return total; }
};

/// The base of a rule whose partial result within a block is one number, combined by `Operation`, a
/// binary operation of Ops.def. The lanes are then plain numbers, which the compiler keeps in
/// vector registers.
template <class Rule, Op Operation>
struct InLanes : Defaults<Rule> {
  static constexpr Type type = infoOf(Operation).resultType(Type::Float);
  static constexpr bool foldsWholeVectors = true;

  static PartialResult foldVectors(std::span<const Cell> rows) {
    using Meaning = evaluation::Meaning<Operation, Type::Float>;
    PartialResult result;
    auto &total = evaluation::member<type>(result.value);
    std::array<std::remove_reference_t<decltype(total)>, foldLanes> lanes{};
    lanes.fill(evaluation::member<type>(Rule::identity.value));
    for (std::size_t row = 0; row < rows.size(); row += foldLanes)
      for (std::size_t lane = 0; lane < foldLanes; ++lane)
        lanes[lane] = Meaning::of(lanes[lane], evaluation::member<type>(rows[row + lane]), 0);
#pragma GCC unroll 4
    for (std::size_t half = foldLanes / 2; half != 0; half /= 2)
      for (std::size_t lane = 0; lane < half; ++lane)
        lanes[lane] = Meaning::of(lanes[lane], lanes[lane + half], 0);
    total = lanes[0];
    return result;
  }
};

struct FloatSum : InLanes<FloatSum, Op::Add> {
  static constexpr PartialResult identity{{.f = 0}, {.f = 0}};

  static PartialResult combine(PartialResult a, PartialResult b) {
    return {{.f = a.value.f + b.value.f}, {.f = 0}};
  }
  /// Knuth's TwoSum, which finds the rounding error exactly. The errors accumulate in `extra`.
  static PartialResult combineBlocks(PartialResult a, PartialResult b) {
    const double sum = a.value.f + b.value.f;
    const double partOfB = sum - a.value.f;
    const double lost = (a.value.f - (sum - partOfB)) + (b.value.f - partOfB);
    return {{.f = sum}, {.f = a.extra.f + (b.extra.f + lost)}};
  }
  static PartialResult finish(PartialResult total, Ending ending) {
    const double sum = total.value.f + (std::isfinite(total.extra.f) ? total.extra.f : 0);
    return {{.f = ending.divisor ? sum / *ending.divisor : sum}};
  }
};

struct IntSum : Defaults<IntSum> {
  static constexpr PartialResult identity{};
  static constexpr bool kernelGivesExtra = true;
  static constexpr bool foldsWholeVectors = true;

  static __int128 join(PartialResult sum) {
    return static_cast<__int128>(sum.extra.i) << 64 | static_cast<std::uint64_t>(sum.value.i);
  }
  static PartialResult split(__int128 sum) {
    return {{.i = static_cast<std::int64_t>(sum)}, {.i = static_cast<std::int64_t>(sum >> 64)}};
  }
  /// Sums the low and the high 32 bits of the rows separately, so that neither sum overflows. The
  /// result is exact, so the order does not matter.
  static PartialResult foldVectors(std::span<const Cell> rows) {
    constexpr std::uint64_t bias = std::uint64_t{1} << 63;
    std::uint64_t low = 0;
    std::uint64_t high = 0;
    for (const Cell row : rows) {
      low += static_cast<std::uint32_t>(row.i);
      high += (static_cast<std::uint64_t>(row.i) ^ bias) >> 32;
    }
    return split((static_cast<__int128>(high) << 32) + low - __int128{bias} * std::ssize(rows));
  }
  static PartialResult lift(PartialResult row) { return split(row.value.i); }
  static PartialResult combine(PartialResult a, PartialResult b) {
    return split(join(a) + join(b));
  }
  static PartialResult finish(PartialResult total, Ending ending) {
    if (ending.divisor)
      return {{.f = static_cast<double>(join(total)) / *ending.divisor}};
    if (!ending.wraps && join(total) != total.value.i)
      throwError(Diag::IntegerOverflow);
    return total;
  }
};

template <Op Operation>
struct Extreme : InLanes<Extreme<Operation>, Operation> {
  using InLanes<Extreme, Operation>::type;
  static constexpr PartialResult identity{Operation == Op::Min      ? Cell{.f = INFINITY}
                                          : Operation == Op::Max    ? Cell{.f = -INFINITY}
                                          : Operation == Op::MinInt ? Cell{.i = INT64_MAX}
                                                                    : Cell{.i = INT64_MIN}};

  static PartialResult combine(PartialResult a, PartialResult b) {
    auto &best = evaluation::member<type>(a.value);
    best =
        evaluation::Meaning<Operation, Type::Float>::of(best, evaluation::member<type>(b.value), 0);
    return a;
  }
};

inline double scaled(double number, std::int64_t exponent) {
  return std::ldexp(number, static_cast<int>(std::clamp<std::int64_t>(exponent, -5000, 5000)));
}

/// The exponent is kept separately, in `extra`, so that no partial product overflows or underflows.
/// Scaling by a power of two is exact, so it does not matter when a product is normalised.
template <bool IsComplex>
struct FloatProduct : Defaults<FloatProduct<IsComplex>> {
  static constexpr std::size_t ports = IsComplex ? 2 : 1;
  static constexpr PartialResult identity{{.f = 1}, {.i = 0}, {.f = 0}};
  static constexpr bool kernelGivesExtra = true;

  static PartialResult lift(PartialResult x) {
    const double size = std::max(std::fabs(x.value.f), std::fabs(x.imaginary.f));
    if ((size > 0x1p-100 && size < 0x1p100) || size == 0 || !std::isfinite(size))
      return x;
    const int exponent = std::ilogb(size);
    return {{.f = scaled(x.value.f, -exponent)},
            {.i = x.extra.i + exponent},
            {.f = scaled(x.imaginary.f, -exponent)}};
  }
  static PartialResult combine(PartialResult a, PartialResult b) {
    PartialResult product{{.f = a.value.f * b.value.f}, {.i = a.extra.i + b.extra.i}, {.f = 0}};
    if constexpr (IsComplex) {
      product.value.f -= a.imaginary.f * b.imaginary.f;
      product.imaginary.f = a.value.f * b.imaginary.f + a.imaginary.f * b.value.f;
    }
    return lift(product);
  }
  static PartialResult finish(PartialResult total, Ending) {
    return {{.f = scaled(total.value.f, total.extra.i)},
            {},
            {.f = scaled(total.imaginary.f, total.extra.i)}};
  }
};

struct IntProduct : Defaults<IntProduct> {
  static constexpr PartialResult identity{{.i = 1}};

  /// The values of `extra`. 2^63 does not fit, but a later factor may still negate it.
  static constexpr std::int64_t fits = 0, isJustTooLarge = 1, isTooLarge = 2;

  /// The number to multiply by. A factor that has overflowed is replaced by 2^63 if it was exactly
  /// that, and otherwise by 2^63 + 1, whose product with anything but zero overflows too.
  static __int128 standIn(PartialResult factor) {
    return factor.extra.i == fits ? factor.value.i
                                  : (__int128{1} << 63) + (factor.extra.i - isJustTooLarge);
  }
  static PartialResult combine(PartialResult a, PartialResult b) {
    const __int128 product = standIn(a) * standIn(b);
    const std::int64_t extra = product == static_cast<std::int64_t>(product) ? fits
                               : product == __int128{1} << 63                ? isJustTooLarge
                                                                             : isTooLarge;
    return {{.i = evaluation::Meaning<Op::MulInt, Type::Float>::of(a.value.i, b.value.i, 0)},
            {.i = extra}};
  }
  static PartialResult finish(PartialResult total, Ending ending) {
    if (!ending.wraps && total.extra.i != fits)
      throwError(Diag::IntegerOverflow);
    return total;
  }
};

} // namespace rpn::rules
