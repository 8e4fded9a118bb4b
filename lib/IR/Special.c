// Functions of the C library, in the form that RPN_LIBM takes. Every back end has this same text.

double lgamma_r(double, int *);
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

// The order has been checked, except in the inactive lanes of vector code.
RPN_RUNTIME int rpn_bessel_order(double order) {
  return order > -200000 && order < 200000 ? (int)order : 0;
}

RPN_RUNTIME double rpn_besselj(double order, double x) { return jn(rpn_bessel_order(order), x); }

RPN_RUNTIME double rpn_bessely(double order, double x) { return yn(rpn_bessel_order(order), x); }
