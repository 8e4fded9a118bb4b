// every-float STEP FUNCTION...
// The reference is the kernel's own function of doubles, which judge.c holds to 2 of its ULP
// against MPFR. That is 2^-28 of a float's.
#include <rpn-c/RPN.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The parameter `exact` is the reference, and `unit` the ULP of a float there.
static const char error_text[] =
    "in got: float32, exact, unit;"
    "let nearest = float32(exact);"
    "let isSame = isnan(got) & isnan(exact) |"
    "  (got == nearest) & (copysign(1, got) == copysign(1, exact));"
    "let isWrong = !isfinite(got) | !isfinite(nearest) | (exact == 0);"
    "where(isWrong, where(isSame, 0, inf), abs(got - exact) / max(unit, 2^-149))";

static rpn_program *compile(const char *text) {
  rpn_program *program;
  if (rpn_compile(text, strlen(text), NULL, &program, NULL) != RPN_OK)
    exit(2);
  return program;
}

int main(int argc, char **argv) {
  enum { block = 4096 };
  static uint32_t x[block];
  static float got[block];
  static uint64_t exact[block], unit[block];
  const rpn_array input = {x, 4, RPN_FLOAT32};
  const rpn_array columns[] = {
      {got, 4, RPN_FLOAT32}, {exact, 8, RPN_FLOAT64}, {unit, 8, RPN_FLOAT64}};
  const uint64_t step = strtoull(argv[1], NULL, 10);
  rpn_program *error = compile(error_text);
  int failures = 0;
  for (int i = 2; i < argc; ++i) {
    char text[100];
    snprintf(text, sizeof text, "in x: float32; out a = %s(x); out b = %s(float(x));", argv[i],
             argv[i]);
    rpn_program *both = compile(text);
    double worst = 0;
    uint32_t worst_block = 0;
    for (uint64_t first = 0; first >> 32 == 0; first += block * step) {
      for (uint32_t row = 0; row < block; ++row)
        x[row] = (uint32_t)first + row * (uint32_t)step;
      rpn_value most;
      if (rpn_program_map(both, block, &input, 1, columns, 2, 1, NULL) != RPN_OK)
        return 2;
      for (int row = 0; row < block; ++row)
        unit[row] = (exact[row] & 0x7FFULL << 52) - (23ULL << 52);
      if (rpn_program_reduce(error, RPN_MAX, block, columns, 3, &most, 1, 1, NULL) != RPN_OK)
        return 2;
      if (!(most.as.f <= worst) && worst == worst)
        worst = most.as.f, worst_block = (uint32_t)first;
    }
    printf("%s %.3f, in the block from 0x%08x\n", argv[i], worst, worst_block);
    fflush(stdout);
    failures += !(worst <= 2);
    rpn_program_destroy(both);
  }
  return failures != 0;
}
