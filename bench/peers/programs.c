// The programs of examples/ in C: programs NAME N.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int64_t fib_of(int64_t k) { return k < 2 ? k : fib_of(k - 1) + fib_of(k - 2); }

static double fib(int64_t n) { return fib_of(n); }

static double collatz(int64_t n) {
  int64_t longest = 0;
  for (int64_t start = 1; start < n; ++start) {
    int64_t steps = 1;
    for (int64_t k = start; k != 1; ++steps)
      k = k % 2 == 0 ? k / 2 : 3 * k + 1;
    longest = steps > longest ? steps : longest;
  }
  return longest;
}

static double sieve(int64_t n) {
  const int64_t size = 100000;
  int64_t total = 0;
  for (int64_t pass = 0; pass < n; ++pass) {
    int64_t *composite = calloc(size, sizeof *composite);
    for (int64_t i = 2; i < size; ++i) {
      if (composite[i])
        continue;
      ++total;
      for (int64_t multiple = 2 * i; multiple < size; multiple += i)
        composite[multiple] = 1;
    }
    free(composite);
  }
  return total;
}

static int is_inside(double cx, double cy) {
  double x = 0, y = 0;
  for (int i = 0; i < 200; ++i) {
    if (x * x + y * y > 4)
      return 0;
    const double next = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = next;
  }
  return 1;
}

static double mandelbrot(int64_t n) {
  int64_t count = 0;
  for (int64_t row = 0; row < n; ++row)
    for (int64_t column = 0; column < n; ++column)
      count += is_inside((double)(3 * column) / n - 2, (double)(2 * row) / n - 1);
  return count;
}

static double entry(int64_t i, int64_t j) { return 1.0 / ((i + j) * (i + j + 1) / 2 + i + 1); }

static void multiply(int64_t n, const double *v, double *product, int transposed) {
  for (int64_t i = 0; i < n; ++i) {
    double sum = 0;
    for (int64_t j = 0; j < n; ++j)
      sum += (transposed ? entry(j, i) : entry(i, j)) * v[j];
    product[i] = sum;
  }
}

static double spectral(int64_t n) {
  double *u = calloc(n, 8), *v = calloc(n, 8), *scratch = calloc(n, 8), uv = 0, vv = 0;
  for (int64_t i = 0; i < n; ++i)
    u[i] = 1;
  for (int pass = 0; pass < 10; ++pass) {
    multiply(n, u, scratch, 0);
    multiply(n, scratch, v, 1);
    multiply(n, v, scratch, 0);
    multiply(n, scratch, u, 1);
  }
  for (int64_t i = 0; i < n; ++i) {
    uv += u[i] * v[i];
    vv += v[i] * v[i];
  }
  return sqrt(uv / vv);
}

static double matmul(int64_t n) {
  double *a = calloc(n * n, 8), *b = calloc(n * n, 8), *c = calloc(n * n, 8), trace = 0;
  for (int64_t i = 0; i < n; ++i) {
    for (int64_t j = 0; j < n; ++j) {
      a[i * n + j] = (double)(i - j) / n;
      b[i * n + j] = (double)(i + j) / n;
    }
  }
  for (int64_t i = 0; i < n; ++i) {
    for (int64_t j = 0; j < n; ++j) {
      double sum = 0;
      for (int64_t k = 0; k < n; ++k)
        sum += a[i * n + k] * b[k * n + j];
      c[i * n + j] = sum + i;
    }
  }
  for (int64_t i = 0; i < n; ++i)
    trace += c[i * n + i];
  return trace;
}

static double nbody(int64_t n) {
  enum { bodies = 5 };
  const double dt = 0.01;
  double x[bodies] = {0}, y[bodies] = {0}, z[bodies] = {0};
  double vx[bodies] = {0}, vy[bodies] = {0}, vz[bodies] = {0}, mass[bodies] = {40};
  for (int i = 1; i < bodies; ++i) {
    mass[i] = 0.0001;
    x[i] = 5 * i;
    z[i] = 0.1 * i;
    vy[i] = sqrt(mass[0] / x[i]);
  }
  for (int64_t step = 0; step < n; ++step) {
    for (int i = 0; i < bodies; ++i) {
      for (int j = i + 1; j < bodies; ++j) {
        const double dx = x[i] - x[j], dy = y[i] - y[j], dz = z[i] - z[j];
        const double squared = dx * dx + dy * dy + dz * dz;
        const double pull = dt / (squared * sqrt(squared));
        vx[i] -= dx * mass[j] * pull;
        vy[i] -= dy * mass[j] * pull;
        vz[i] -= dz * mass[j] * pull;
        vx[j] += dx * mass[i] * pull;
        vy[j] += dy * mass[i] * pull;
        vz[j] += dz * mass[i] * pull;
      }
    }
    for (int i = 0; i < bodies; ++i) {
      x[i] += dt * vx[i];
      y[i] += dt * vy[i];
      z[i] += dt * vz[i];
    }
  }
  return x[bodies - 1];
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    double (*run)(int64_t);
  } programs[] = {{"fib", fib},           {"collatz", collatz}, {"sieve", sieve},
                  {"spectral", spectral}, {"matmul", matmul},   {"mandelbrot", mandelbrot},
                  {"nbody", nbody}};
  for (size_t i = 0; argc == 3 && i < sizeof programs / sizeof *programs; ++i)
    if (strcmp(argv[1], programs[i].name) == 0)
      return printf("%.17g\n", programs[i].run(atoll(argv[2]))) < 0;
  return 2;
}
