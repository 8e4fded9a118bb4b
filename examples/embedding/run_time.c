#include <rpn-c/RPN.h>

#include <stdio.h>
#include <string.h>

int main(void) {
  const char *text = "hypot(x, y)";
  const double arguments[] = {3, 4};
  double result = 0;
  rpn_program *program = NULL;
  rpn_error *error = NULL;
  if (rpn_compile(text, strlen(text), NULL, &program, &error) == RPN_OK &&
      rpn_program_call(program, arguments, 2, &result, &error) == RPN_OK)
    printf("%g\n", result);
  else
    puts(rpn_error_text(error));
  rpn_error_destroy(error);
  rpn_program_destroy(program);
}
