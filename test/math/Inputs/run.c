// Reads pairs of doubles and writes every function's result for each: by the object file's kernel,
// or with -DJIT by compiling the source in argv[1].
#include "functions.h"

#include <stdio.h>
#include <stdlib.h>
#ifdef JIT
#include <rpn-c/RPN.h>
#include <string.h>
#else
#include "kernel.h"
#endif

enum { most_rows = 1 << 22, stride = 8 * FUNCTION_COUNT };

int main(int argc, char **argv) {
  double *in = malloc(16 * most_rows);
  const size_t rows = fread(in, 16, most_rows, stdin);
  double *out = malloc(8 * FUNCTION_COUNT * rows), *next = out;
#ifdef JIT
  rpn_program *program;
  const rpn_array inputs[] = {{in, 16, RPN_FLOAT64}, {in + 1, 16, RPN_FLOAT64}};
  rpn_array outputs[FUNCTION_COUNT];
  for (int i = 0; i < FUNCTION_COUNT; ++i)
    outputs[i] = (rpn_array){next++, 8 * FUNCTION_COUNT, RPN_FLOAT64};
  if (rpn_compile(argv[1], strlen(argv[1]), NULL, &program, NULL) != RPN_OK ||
      rpn_program_map(program, rows, inputs, 2, outputs, FUNCTION_COUNT, 1, NULL) != RPN_OK)
    return 1;
#else
#define NUMBER(name, ...) double *name##_column = next++;
#define COLUMN(name, ...) , name##_column, stride
  FUNCTIONS(NUMBER)
  kernel_strided(rows, in, 16, in + 1, 16 FUNCTIONS(COLUMN));
#endif
  return fwrite(out, 8 * FUNCTION_COUNT, rows, stdout) != rows;
}
