// The reader of arguments in a program that rpn-llc has compiled.
#include <float.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define RPN_RUNTIME static
// clang-format off
#include "Runtime/Context.h"
#include "Runtime/Read.c"
// clang-format on

char readAsMain(const char *text, char *scratch, int64_t *bits) {
  rpn_cell cell = {0};
  const char type = rpn_read_number(text, scratch, &cell);
  *bits = cell.i;
  return type;
}

int readComplexAsMain(const char *text, char *scratch, double *real, double *imaginary) {
  rpn_cell parts[2] = {{0}, {0}};
  const int is_valid = rpn_read_complex(text, scratch + strlen(text) + 1, scratch, parts);
  *real = parts[0].f;
  *imaginary = parts[1].f;
  return is_valid;
}
