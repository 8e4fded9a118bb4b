// Run-time support for vector code.

// Calls `function` for each lane whose bit is set in `lanes`. Vector code uses this for the
// arguments that it leaves to the C library.
RPN_RUNTIME void rpn_each_lane(double (*function)(double), uint64_t lanes, double *results,
                               const double *a) {
  for (; lanes != 0; lanes &= lanes - 1)
    results[__builtin_ctzll(lanes)] = function(a[__builtin_ctzll(lanes)]);
}

RPN_RUNTIME void rpn_each_lane2(double (*function)(double, double), uint64_t lanes, double *results,
                                const double *a, const double *b) {
  for (; lanes != 0; lanes &= lanes - 1)
    results[__builtin_ctzll(lanes)] =
        function(a[__builtin_ctzll(lanes)], b[__builtin_ctzll(lanes)]);
}

RPN_RUNTIME void rpn_each_lane_long(long double (*function)(long double), uint64_t lanes,
                                    double *results, const double *a) {
  for (; lanes != 0; lanes &= lanes - 1)
    results[__builtin_ctzll(lanes)] = (double)function(a[__builtin_ctzll(lanes)]);
}

// Tests the rounding mode with arithmetic, since on x86 fegetround() reads only the mode of the x87
// unit, which kernels do not use.
RPN_RUNTIME int rpn_rounds_to_nearest(void) {
  volatile double large = 0x1.8p52;
  return large + 0.25 == large - 0.25;
}
