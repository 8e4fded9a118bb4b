// The reader of arguments in a program that rpn-llc has compiled.
#define _GNU_SOURCE
#include <float.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RPN_RUNTIME __attribute__((unused)) static
// clang-format off
#include "Runtime/Context.h"
#include "Runtime/Print.c"
// clang-format on

// Only rpn_main() calls it, and nothing here calls that.
#define rpn_call(limits, entry, ...) ((void)(limits), (void)(entry), 0)
typedef struct rpn_limits rpn_limits;
#include "Runtime/Main.c"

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
