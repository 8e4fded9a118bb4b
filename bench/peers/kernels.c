// The array kernels as ordinary C loops.
#include <math.h>
#include <stddef.h>

#define KERNEL(name, expression)                                                                   \
  void name(size_t rows, const double *restrict xs, const double *restrict ys,                     \
            const double *restrict zs, double *restrict out) {                                     \
    for (size_t i = 0; i < rows; ++i) {                                                            \
      const double x = xs[i], y = ys[i], z = zs[i];                                                \
      out[i] = expression;                                                                         \
    }                                                                                              \
  }

static inline double escape_time(double cx, double cy) {
  double x = 0, y = 0;
  long steps = 0;
  for (; steps < 200 && x * x + y * y <= 4; ++steps) {
    const double next = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = next;
  }
  return steps;
}

// clang-format off
KERNEL(kernel0, 2 * x + 3 * y)
KERNEL(kernel1, ((0.25 * x + 0.75) * x - 1.5) * x - 2)
KERNEL(kernel2, pow(z, sin(1 / x) * y))
KERNEL(kernel3, exp(-x * y) * sin(z * x) + sin(y))
KERNEL(kernel4, x > y ? sqrt(x - y) : log(1 + z))
KERNEL(mandelbrot, escape_time(x, y))
