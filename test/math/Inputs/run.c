// Reads pairs of numbers and writes every function's result for each: by the object file's kernel,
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

enum { most_rows = 1 << 22, pair = 2 * sizeof(number), stride = sizeof(number) * FUNCTION_COUNT };

int main(int argc, char **argv) {
  number *in = malloc(pair * most_rows);
  const size_t rows = fread(in, pair, most_rows, stdin);
  number *out = malloc(stride * rows), *next = out;
#ifdef JIT
  rpn_program *program;
  const rpn_element element = sizeof(number) == 4 ? RPN_FLOAT32 : RPN_FLOAT64;
  const rpn_array inputs[] = {{in, pair, element}, {in + 1, pair, element}};
  rpn_array outputs[FUNCTION_COUNT];
  for (int i = 0; i < FUNCTION_COUNT; ++i)
    outputs[i] = (rpn_array){next++, stride, element};
  if (rpn_compile(argv[1], strlen(argv[1]), NULL, &program, NULL) != RPN_OK ||
      rpn_program_map(program, rows, inputs, 2, outputs, FUNCTION_COUNT, 1, NULL) != RPN_OK)
    return 1;
#else
#define NUMBER(name, ...) number *name##_column = next++;
#define COLUMN(name, ...) , name##_column, stride
  FUNCTIONS(NUMBER)
  kernel_strided(rows, in, pair, in + 1, pair FUNCTIONS(COLUMN));
#endif
  return fwrite(out, stride, rows, stdout) != rows;
}
