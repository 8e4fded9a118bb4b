// The functions that entries of Ops.def call, and that librpn supplies rather than the C library.
#pragma once

extern "C" {
double rpn_lgamma(double x);
double rpn_factorial(double n);
double rpn_besselj(double order, double x);
double rpn_bessely(double order, double x);
}
