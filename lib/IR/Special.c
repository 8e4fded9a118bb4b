// Wrappers of C library functions, in the form that RPN_LIBM takes. All back ends share this text.

double lgamma_r(double, int *);
double tgamma(double);
double jn(int, double);
double yn(int, double);

#ifndef RPN_RUNTIME
#define RPN_RUNTIME
#endif

// lgamma() would write to a global variable.
RPN_RUNTIME double rpn_lgamma(double x) {
  int sign;
  return lgamma_r(x, &sign);
}

// tgamma() is slightly inexact from 12! on, though a double holds every factorial up to 22!.
RPN_RUNTIME double rpn_factorial(double n) {
  if (!(n >= 0 && n <= 22) || n != (int)n)
    return tgamma(n + 1);
  double product = 1;
  for (int factor = 2; factor <= n; ++factor)
    product *= factor;
  return product;
}

// The order has been checked, except in the inactive lanes of vector code.
RPN_RUNTIME int rpn_bessel_order(double order) {
  return order > -200000 && order < 200000 ? (int)order : 0;
}

RPN_RUNTIME double rpn_besselj(double order, double x) { return jn(rpn_bessel_order(order), x); }

RPN_RUNTIME double rpn_bessely(double order, double x) { return yn(rpn_bessel_order(order), x); }
