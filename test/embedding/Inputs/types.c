#include <complex.h>
#include <rpn-c/RPN.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static rpn_error *error;

static void check(rpn_status status) {
  if (status == RPN_OK)
    return;
  puts(rpn_error_text(error));
  exit(1);
}

static void showRefusal(const char *label, rpn_status status) {
  printf("%s: %s\n", label, status == RPN_INVALID_ARGUMENT ? rpn_error_text(error) : "accepted");
  rpn_error_destroy(error);
}

static rpn_program *compile(const char *text, const rpn_options *options) {
  rpn_program *program;
  check(rpn_compile(text, strlen(text), options, &program, &error));
  return program;
}

static rpn_code pointerTo(const rpn_program *program, const char *signature) {
  rpn_code code;
  check(rpn_program_pointer(program, signature, &code, &error));
  return code;
}

static void callWithValues(const rpn_program *program) {
  const rpn_value arguments[] = {
      {RPN_COMPLEX, {.f = 1}}, {RPN_COMPLEX, {.f = 2}}, {RPN_SINGLE, {.f = 1}}};
  rpn_value results[3];
  check(rpn_program_run(program, arguments, 3, results, 3, &error));
  if (results[1].type == RPN_COMPLEX && results[2].type == RPN_SINGLE)
    printf("run: %g %g %.9g\n", results[0].as.f, results[1].as.f, results[2].as.f);
  showRefusal("half a number", rpn_program_run(program, arguments + 1, 2, results, 3, &error));
  showRefusal("too few results", rpn_program_run(program, arguments, 3, results, 2, &error));
}

static void callThroughPointer(const rpn_program *program) {
  typedef void Function(double complex, float, double complex *, float *);
  double complex turned;
  float third;
  ((Function *)pointerTo(program, "zs:zs"))(1 + 2 * I, 1, &turned, &third);
  printf("pointer: %g %g %.9g\n", creal(turned), cimag(turned), third);
}

static void callWithColumns(const rpn_program *program) {
  float complex z[] = {1 + 2 * I, 3 + 4 * I};
  float x[] = {3, 6};
  const rpn_array columns[] = {{z, sizeof *z, RPN_COMPLEX_FLOAT32}, {x, sizeof *x, RPN_FLOAT32}};
  rpn_value sums[3];
  check(rpn_program_reduce(program, RPN_SUM, 2, columns, 2, sums, 3, 0, &error));
  check(rpn_program_map(program, 2, columns, 2, columns, 2, 0, &error));
  printf("map: %g %g %g, %g %g %g\n", creal(z[0]), cimag(z[0]), x[0], creal(z[1]), cimag(z[1]),
         x[1]);
  printf("sum: %g %g %g\n", sums[0].as.f, sums[1].as.f, sums[2].as.f);
}

static int swapParts(void *user, const rpn_value *arguments, rpn_value *result) {
  (void)user;
  result[0].as.f = arguments[1].as.f;
  result[1].as.f = arguments[0].as.f;
  return 0;
}

int main(void) {
  rpn_program *program =
      compile("in z: complex, x: float32; out turned = z * 1j; out third = x / 3;", NULL);
  callWithValues(program);
  callThroughPointer(program);
  callWithColumns(program);
  rpn_program_destroy(program);

  rpn_options *options = rpn_options_create();
  const rpn_type type = RPN_SINGLE_COMPLEX;
  check(rpn_options_add_function(options, "flip", &type, 1, type, 1, swapParts, NULL));
  program = compile("extern fn flip(c: complex64) -> complex64; in c: complex64; flip(c)", options);
  const float complex flipped =
      ((float complex (*)(float complex))pointerTo(program, "c:c"))(1 + 2 * I);
  printf("host: %g %g\n", creal(flipped), cimag(flipped));
  rpn_program_destroy(program);

  check(rpn_options_set(options, RPN_OPTION_PRECISION, 32));
  program = compile("x / 3", options);
  printf("precision: %.9g\n", ((float (*)(float))pointerTo(program, "s:s"))(1));
  rpn_program_destroy(program);
  rpn_options_destroy(options);
}
