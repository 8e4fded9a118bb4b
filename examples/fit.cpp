// Fits a * exp(-k * t) to points by Gauss-Newton steps, with the Jacobian from Program::grad.
#include <rpn/RPN.h>

#include <cmath>
#include <cstdio>
#include <numeric>

static double dot(const std::vector<double> &a, const std::vector<double> &b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

int main() { // NOLINT(bugprone-exception-escape)
  std::vector<double> times;
  std::vector<double> measured;
  for (int i = 0; i < 100; ++i) {
    times.push_back(0.03 * i);
    measured.push_back(2.5 * std::exp(-1.3 * times.back()) + 1e-4 * std::sin(7 * i));
  }

  const rpn::Program residual = rpn::compile("in t, y, a, k; a * exp(-k * t) - y").grad({"a", "k"});
  std::vector<double> r(times.size());
  std::vector<double> byA(times.size());
  std::vector<double> byK(times.size());
  double a = 1;
  double k = 1;
  for (int step = 0; step < 10; ++step) {
    residual.map({times, measured, a, k}, {r, byA, byK});
    const double determinant = dot(byA, byA) * dot(byK, byK) - dot(byA, byK) * dot(byA, byK);
    a -= (dot(byK, byK) * dot(byA, r) - dot(byA, byK) * dot(byK, r)) / determinant;
    k -= (dot(byA, byA) * dot(byK, r) - dot(byA, byK) * dot(byA, r)) / determinant;
  }
  std::printf("a = %.3f, k = %.3f\n", a, k);
}
