// The functions under test: F(name, operator or function, MPFR's function, arguments, bound in ULP
// for doubles). With -DSINGLE they are of floats. With -DKERNEL the C preprocessor turns this list
// into the kernel's source.
// clang-format off
#define FUNCTIONS(F) \
  CALL(F, exp, 1, x) CALL(F, log, 1, x) CALL(F, pow, 1, x, y) CALL(F, sin, 2, x) \
  CALL(F, cos, 2, x) CALL(F, tan, 2, x) CALL(F, cbrt, 2, x) CALL(F, hypot, 2, x, y) \
  CALL(F, exp2, 2, x) CALL(F, expm1, 2, x) CALL(F, log2, 2, x) CALL(F, log10, 2, x) \
  CALL(F, log1p, 2, x) CALL(F, asin, 2, x) CALL(F, acos, 2, x) CALL(F, atan, 2, x) \
  CALL(F, atan2, 2, x, y) CALL(F, sinh, 2, x) CALL(F, cosh, 2, x) CALL(F, tanh, 2, x) \
  CALL(F, asinh, 2, x) CALL(F, acosh, 2, x) CALL(F, atanh, 2, x) CALL(F, erf, 2, x) \
  CALL(F, erfc, 2, x) CALL(F, gamma, 2, x) F(fmod, x % y, mpfr_fmod, (x, y), 0) \
  POWER(F, root, 0.5) POWER(F, inverse_root, -0.5) POWER(F, three_halves, 1.5) \
  POWER(F, longest, -7.5)
// clang-format on
#define CALL(F, name, bound, ...) F(name, name(__VA_ARGS__), mpfr_##name, (__VA_ARGS__), bound)
#define POWER(F, name, exponent) F(name, pow(x, exponent), power_of, (x, exponent), 1)
#define ONE(...) +1
#define FUNCTION_COUNT (FUNCTIONS(ONE))

#ifdef KERNEL
#define OUT(name, formula, ...) out r_##name = formula;
in x : KERNEL, y : KERNEL;
FUNCTIONS(OUT)
#elif defined SINGLE
typedef float number;
#else
typedef double number;
#endif
