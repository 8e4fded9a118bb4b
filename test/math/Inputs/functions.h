// The library functions under test: F(name, arguments, bound in ULP). The C preprocessor also turns
// this list into the kernel's source.
// clang-format off
#define FUNCTIONS(F) \
  F(exp, (x), 1) F(log, (x), 1) F(pow, (x, y), 1) F(sin, (x), 2) F(cos, (x), 2) F(tan, (x), 2) \
  F(cbrt, (x), 2) F(hypot, (x, y), 2) F(exp2, (x), 2) F(expm1, (x), 2) F(log2, (x), 2) \
  F(log10, (x), 2) F(log1p, (x), 2) F(asin, (x), 2) F(acos, (x), 2) F(atan, (x), 2) \
  F(atan2, (x, y), 2) F(sinh, (x), 2) F(cosh, (x), 2) F(tanh, (x), 2) F(asinh, (x), 2) \
  F(acosh, (x), 2) F(atanh, (x), 2) F(erf, (x), 2) F(erfc, (x), 2) F(gamma, (x), 2)
#define ONE(...) +1
#define FUNCTION_COUNT (FUNCTIONS(ONE))
#ifdef KERNEL
#define OUT(name, arguments, bound) out r_##name = name arguments;
in x, y; FUNCTIONS(OUT)
#endif
