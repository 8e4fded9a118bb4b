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

static void decompose(double *a, int64_t size) {
  for (int64_t k = 0; k < size; ++k) {
    int64_t pivot = k;
    for (int64_t i = k + 1; i < size; ++i)
      if (fabs(a[i * size + k]) > fabs(a[pivot * size + k]))
        pivot = i;
    for (int64_t j = 0; j < size; ++j) {
      const double kept = a[k * size + j];
      a[k * size + j] = a[pivot * size + j];
      a[pivot * size + j] = kept;
    }
    for (int64_t i = k + 1; i < size; ++i) {
      const double factor = a[i * size + k] /= a[k * size + k];
      for (int64_t j = k + 1; j < size; ++j)
        a[i * size + j] -= factor * a[k * size + j];
    }
  }
}

static double lu(int64_t n) {
  const int64_t size = 60;
  double *a = calloc(size * size, 8), total = 0;
  for (int64_t matrix = 0; matrix < n; ++matrix) {
    for (int64_t i = 0; i < size * size; ++i)
      a[i] = ((i * i + matrix) & 1023) / 1024.0;
    for (int64_t i = 0; i < size; ++i)
      a[i * size + size - 1 - i] += 4;
    decompose(a, size);
    for (int64_t i = 0; i < size; ++i)
      total += log(fabs(a[i * size + i]));
  }
  return total;
}

static void transform(int64_t size, double *re, double *im, const double *cosine,
                      const double *sine) {
  for (int64_t i = 1, mirror = 0; i < size; ++i) {
    int64_t bit = size >> 1;
    for (; mirror & bit; bit >>= 1)
      mirror -= bit;
    mirror += bit;
    if (i < mirror) {
      const double x = re[i], y = im[i];
      re[i] = re[mirror], im[i] = im[mirror];
      re[mirror] = x, im[mirror] = y;
    }
  }
  for (int64_t half = 1; half < size; half *= 2) {
    const int64_t stride = size / (2 * half);
    for (int64_t group = 0; group < stride; ++group) {
      for (int64_t k = 0; k < half; ++k) {
        const int64_t a = 2 * half * group + k, b = a + half;
        const double x = re[b] * cosine[k * stride] + im[b] * sine[k * stride];
        const double y = im[b] * cosine[k * stride] - re[b] * sine[k * stride];
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
}

static double fft(int64_t n) {
  const int64_t size = 1024;
  double *re = calloc(size, 8), *im = calloc(size, 8), total = 0;
  double *cosine = calloc(size / 2, 8), *sine = calloc(size / 2, 8);
  for (int64_t k = 0; k < size / 2; ++k) {
    cosine[k] = cos(2 * M_PI * k / size);
    sine[k] = sin(2 * M_PI * k / size);
  }
  for (int64_t signal = 0; signal < n; ++signal) {
    for (int64_t i = 0; i < size; ++i) {
      re[i] = (i + signal) & 15;
      im[i] = 0;
    }
    transform(size, re, im, cosine, sine);
    total += re[64] * re[64] + im[64] * im[64];
  }
  return total;
}

static void relax(const double *from, double *to, int64_t side) {
  for (int64_t i = 1; i < side - 1; ++i) {
    for (int64_t j = 1; j < side - 1; ++j) {
      const int64_t at = i * side + j;
      to[at] = 0.25 * (from[at - side] + from[at + side] + from[at - 1] + from[at + 1]);
    }
  }
}

static double stencil(int64_t n) {
  const int64_t side = 100;
  double *even = malloc(side * side * 8), *odd = malloc(side * side * 8);
  for (int64_t i = 0; i < side * side; ++i)
    even[i] = odd[i] = i < side ? 1 : 0.5;
  for (int64_t step = 0; step < n; ++step) {
    relax(even, odd, side);
    relax(odd, even, side);
  }
  return even[side / 2 * (side + 1)];
}

static void sort_range(int64_t *a, int64_t low, int64_t high) {
  if (high - low < 12) {
    for (int64_t i = low + 1; i <= high; ++i) {
      const int64_t moved = a[i];
      int64_t j = i;
      for (; j > low && a[j - 1] > moved; --j)
        a[j] = a[j - 1];
      a[j] = moved;
    }
    return;
  }
  const int64_t pivot = a[(low + high) >> 1];
  int64_t i = low, j = high;
  while (i <= j) {
    while (a[i] < pivot)
      ++i;
    while (a[j] > pivot)
      --j;
    if (i <= j) {
      const int64_t kept = a[i];
      a[i++] = a[j];
      a[j--] = kept;
    }
  }
  sort_range(a, low, j);
  sort_range(a, i, high);
}

static double sort(int64_t n) {
  int64_t *numbers = calloc(n + 1, 8);
  for (int64_t i = 0, state = 1; i < n; ++i)
    numbers[i] = state = state * 48271 % 2147483647;
  sort_range(numbers, 0, n - 1);
  return numbers[n >> 1];
}

static double distance(int64_t size, const double *point, const double *centres,
                       const double *factors, int64_t which, double *image) {
  for (int64_t i = 0; i < size; ++i)
    image[i] = 0;
  int64_t next = which * (size * (size + 1) / 2);
  for (int64_t column = 0; column < size; ++column) {
    const double offset = point[column] - centres[which * size + column];
    for (int64_t i = column; i < size; ++i)
      image[i] += factors[next + i - column] * offset;
    next += size - column;
  }
  double sum = 0;
  for (int64_t i = 0; i < size; ++i)
    sum += image[i] * image[i];
  return sum;
}

static double mixture(int64_t n) {
  const int64_t size = 20, count = 25, triangle = size * (size + 1) / 2;
  double *centres = calloc(count * size, 8), *factors = calloc(count * triangle, 8);
  double *point = calloc(size, 8), *image = calloc(size, 8), total = 0;
  for (int64_t i = 0; i < count * size; ++i)
    centres[i] = (i * 7 % 31) / 31.0;
  for (int64_t i = 0; i < count * triangle; ++i)
    factors[i] = (i * 5 % 17 - 8) / 32.0;
  for (int64_t p = 0; p < n; ++p) {
    for (int64_t i = 0; i < size; ++i)
      point[i] = ((p + i * i) & 63) / 64.0;
    double density = 0;
    for (int64_t which = 0; which < count; ++which)
      density += exp(-0.5 * distance(size, point, centres, factors, which, image));
    total += log(density);
  }
  return total;
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    double (*run)(int64_t);
  } programs[] = {{"fib", fib},           {"collatz", collatz}, {"sieve", sieve},
                  {"spectral", spectral}, {"matmul", matmul},   {"mandelbrot", mandelbrot},
                  {"nbody", nbody},       {"lu", lu},           {"fft", fft},
                  {"stencil", stencil},   {"sort", sort},       {"mixture", mixture}};
  for (size_t i = 0; argc == 3 && i < sizeof programs / sizeof *programs; ++i)
    if (strcmp(argv[1], programs[i].name) == 0)
      return printf("%.17g\n", programs[i].run(atoll(argv[2]))) < 0;
  return 2;
}
