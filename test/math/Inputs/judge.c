// judge ROWS           writes pairs of arguments
// judge ROWS FILE...   holds the results in each file to their bounds, against MPFR
#define _GNU_SOURCE
#include "functions.h"

#include <float.h>
#include <math.h>
#include <mpfr.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef SINGLE
enum { digits = FLT_MANT_DIG, least_exponent = FLT_MIN_EXP, end_exponent = FLT_MAX_EXP };
static const double largest = FLT_MAX;
#define BOUND(of_doubles) ((of_doubles) == 0 ? 0 : 2)
#define ROUND(wanted) mpfr_get_flt(wanted, MPFR_RNDN)
#else
enum { digits = DBL_MANT_DIG, least_exponent = DBL_MIN_EXP, end_exponent = DBL_MAX_EXP };
static const double largest = DBL_MAX;
#define BOUND(of_doubles) (of_doubles)
#define ROUND(wanted) mpfr_get_d(wanted, MPFR_RNDN)
#endif

static double between(double low, double high) { return low + (high - low) * drand48(); }
static double either_sign(double x) { return drand48() < 0.5 ? x : -x; }
static double near(double x) { return x * (1 + either_sign(exp2(between(-digits - 1, -4)))); }

static void arguments(long row, number *x, number *y) {
  const double least = exp2(least_exponent - digits), normal = exp2(least_exponent - 1);
  // clang-format off
  // The last is the double nearest to a multiple of pi/2, relative to its size.
  const double special[] = {
      0, -0.0, 1, -1, 2, -2, 3, -3, 4, 5, 8, 10, 12, 20, 27, -125, 0.5, -0.5, 1.5, 100, 1000, 1e10,
      1e22, least, -least, 3 * least, normal / 100, normal, largest, -largest, largest / 1.5,
      exp2(digits) - 1, 1 - exp2(digits), exp2(digits), INFINITY, -INFINITY, NAN, nan("1954"),
      0x1.6ac5b262ca1ffp849};
  // Where a routine changes its method, overflows or underflows.
  const double edges[] = {
      1, M_SQRT2, M_SQRT1_2, M_SQRT2 - 1, 2, 0.5, 0.5625, M_LN2 / 2, log(largest),
      log(largest) + M_LN2, log(normal), log(least) - M_LN2, end_exponent, log2(least), 6, 10, 26.5,
      35, 171.6, 0x1p17, 0x1p20, 0x1p30, 0x1p40, 0x1p120, 0x1p-120, 0x1p900, 0x1p-900};
  // clang-format on
  const long count = sizeof special / sizeof *special;
  if (row < count * count) {
    *x = special[row / count], *y = special[row % count];
    return;
  }
  const double reach = 10 - log(least);
  switch (row % 8) {
  case 0: *x = either_sign(exp2(between(log2(least), end_exponent))); break;
  case 1: *x = either_sign(exp2(between(-60, 60))); break;
  case 2: *x = between(-1, 1); break;
  case 3: *x = between(0, 4); break;
  case 4: *x = between(-30, 30); break;
  case 5: *x = between(-reach, reach); break;
  case 6: *x = near(floor(exp2(between(0, 42))) * M_PI_2); break;
  default: *x = either_sign(near(edges[lrand48() % (sizeof edges / sizeof *edges)]));
  }
  // Mostly such that x^y has any size that a number can have.
  const double roll = drand48();
  *y = roll < 0.5   ? between(-reach, reach) / log(fabs(*x))
       : roll < 0.7 ? round(between(-9, 9))
       : roll < 0.9 ? *x * between(-3, 3)
                    : either_sign(exp2(between(log2(least), end_exponent)));
}

static int power_of(mpfr_t power, mpfr_t base, double exponent, mpfr_rnd_t rounding) {
  MPFR_DECL_INIT(exact, 53);
  mpfr_set_d(exact, exponent, rounding);
  return mpfr_pow(power, base, exact, rounding);
}

/// Exact cases must stay exact; special values must be C's.
static double error_in_ulp(double got, mpfr_t wanted, int is_exact) {
  const double nearest = ROUND(wanted);
  if (!isfinite(nearest) || !isfinite(got) || mpfr_zero_p(wanted) ||
      !signbit(got) != !signbit(nearest) ||
      (is_exact && mpfr_cmp_d(wanted, nearest) == 0 && mpfr_get_exp(wanted) >= least_exponent))
    return (isnan(nearest) ? isnan(got) : memcmp(&got, &nearest, 8) == 0) ? 0 : INFINITY;
  MPFR_DECL_INIT(difference, 100);
  mpfr_sub_d(difference, wanted, got, MPFR_RNDN);
  const long exponent = mpfr_get_exp(wanted);
  mpfr_mul_2si(difference, difference,
               digits - (exponent < least_exponent ? least_exponent : exponent), MPFR_RNDN);
  return fabs(mpfr_get_d(difference, MPFR_RNDN));
}

struct worst {
  double error, x, y;
};

int main(int argc, char **argv) {
  const long rows = atol(argv[1]);
  const int files = argc - 2;
  FILE *streams[16];
  static struct worst worst[16][FUNCTION_COUNT];
  for (int i = 0; i < files; ++i)
    streams[i] = fopen(argv[2 + i], "rb");
  MPFR_DECL_INIT(x, 53);
  MPFR_DECL_INIT(y, 53);
  MPFR_DECL_INIT(wanted, 80);
  for (long row = 0; row < rows; ++row) {
    number pair[2], got[16][FUNCTION_COUNT];
    arguments(row, pair, pair + 1);
    if (files == 0) {
      fwrite(pair, sizeof pair, 1, stdout);
      continue;
    }
    for (int i = 0; i < files; ++i)
      if (!streams[i] || fread(got[i], sizeof got[i], 1, streams[i]) != 1)
        return 2;
    mpfr_set_d(x, pair[0], MPFR_RNDN), mpfr_set_d(y, pair[1], MPFR_RNDN);
    int column = 0;
#define UNPACK(...) __VA_ARGS__
#define APPLY(function, ...) function(__VA_ARGS__)
#define JUDGE(name, formula, reference, operands, bound)                                           \
  for (int i = 0, is_exact = APPLY(reference, wanted, UNPACK operands, MPFR_RNDN) == 0; i < files; \
       ++i) {                                                                                      \
    const double error = error_in_ulp(got[i][column], wanted, is_exact);                           \
    if (error > worst[i][column].error)                                                            \
      worst[i][column] = (struct worst){error, pair[0], pair[1]};                                  \
  }                                                                                                \
  ++column;
    FUNCTIONS(JUDGE)
  }
  int failures = 0;
  for (int i = 0; i < files; ++i) {
    const struct worst *next = worst[i];
    printf("%s:", argv[2 + i]);
#define REPORT(name, formula, reference, operands, bound)                                          \
  printf(" %s %.2f", #name, next->error);                                                          \
  if (next->error > BOUND(bound))                                                                  \
    ++failures, printf(" (TOO MUCH at %.17g, %.17g)", next->x, next->y);                           \
  ++next;
    FUNCTIONS(REPORT)
    puts("");
  }
  return failures != 0;
}
