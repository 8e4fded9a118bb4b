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

static double between(double low, double high) { return low + (high - low) * drand48(); }
static double either_sign(double x) { return drand48() < 0.5 ? x : -x; }
static double near(double x) { return x * (1 + either_sign(exp2(between(-54, -8)))); }

static void arguments(long row, double *x, double *y) {
  // The last is the double nearest to a multiple of pi/2, relative to its size.
  static const double special[] = {0,        -0.0,     1,         -1,      2,
                                   -2,       3,        10,        0.5,     100,
                                   1e22,     5e-324,   1e-310,    DBL_MIN, DBL_MAX,
                                   -DBL_MAX, INFINITY, -INFINITY, NAN,     0x1.6ac5b262ca1ffp849};
  static const double edges[] = {1,
                                 -1,
                                 M_SQRT2,
                                 M_SQRT1_2,
                                 2,
                                 0.5,
                                 M_LN2 / 2,
                                 708,
                                 709.782712893384,
                                 710.4758600739439,
                                 -708.3964185322641,
                                 -745.1332191019411,
                                 1024,
                                 -1074,
                                 26.5,
                                 171.6,
                                 0x1p20,
                                 0x1p30};
  const long count = sizeof special / sizeof *special;
  if (row < count * count) {
    *x = special[row / count], *y = special[row % count];
    return;
  }
  switch (row % 8) {
  case 0: *x = either_sign(exp2(between(-1074, 1024))); break;
  case 1: *x = either_sign(exp2(between(-32, 32))); break;
  case 2: *x = between(-1, 1); break;
  case 3: *x = between(0, 4); break;
  case 4: *x = between(-30, 30); break;
  case 5: *x = between(-760, 760); break;
  case 6: *x = near(floor(exp2(between(0, 32))) * M_PI_2); break;
  default: *x = near(edges[lrand48() % (sizeof edges / sizeof *edges)]);
  }
  // Mostly such that x^y has any size that a double can have.
  const double roll = drand48();
  *y = roll < 0.6   ? between(-1, 1) * (roll < 0.4 ? 270 : 760) / log(fabs(*x))
       : roll < 0.8 ? round(between(-9, 9))
                    : *x * between(-3, 3);
}

/// Exact cases must stay exact; special values must be C's.
static double error_in_ulp(double got, mpfr_t wanted, int is_exact) {
  const double nearest = mpfr_get_d(wanted, MPFR_RNDN);
  if (!isfinite(nearest) || !isfinite(got) || mpfr_zero_p(wanted) ||
      (is_exact && mpfr_cmp_d(wanted, nearest) == 0 && fabs(nearest) >= DBL_MIN))
    return (isnan(nearest) ? isnan(got) : memcmp(&got, &nearest, 8) == 0) ? 0 : INFINITY;
  MPFR_DECL_INIT(difference, 100);
  mpfr_sub_d(difference, wanted, got, MPFR_RNDN);
  const long exponent = mpfr_get_exp(wanted);
  mpfr_mul_2si(difference, difference, 53 - (exponent < -1021 ? -1021 : exponent), MPFR_RNDN);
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
    double pair[2], got[16][FUNCTION_COUNT];
    arguments(row, pair, pair + 1);
    if (files == 0) {
      fwrite(pair, 16, 1, stdout);
      continue;
    }
    for (int i = 0; i < files; ++i)
      if (!streams[i] || fread(got[i], sizeof got[i], 1, streams[i]) != 1)
        return 2;
    mpfr_set_d(x, pair[0], MPFR_RNDN), mpfr_set_d(y, pair[1], MPFR_RNDN);
    int column = 0;
#define UNPACK(...) __VA_ARGS__
#define APPLY(function, ...) function(__VA_ARGS__)
#define JUDGE(name, operands, bound)                                                               \
  for (int i = 0, is_exact = APPLY(mpfr_##name, wanted, UNPACK operands, MPFR_RNDN) == 0;          \
       i < files; ++i) {                                                                           \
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
#define REPORT(name, operands, bound)                                                              \
  printf(" %s %.2f", #name, next->error);                                                          \
  if (next->error > bound)                                                                         \
    ++failures, printf(" (TOO MUCH at %.17g, %.17g)", next->x, next->y);                           \
  ++next;
    FUNCTIONS(REPORT)
    puts("");
  }
  return failures != 0;
}
