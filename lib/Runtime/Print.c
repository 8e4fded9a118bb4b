// Printing, in a program without librpn. Each rpn_print_* prints an item, then the character `end`.

RPN_RUNTIME void rpn_print_text(rpn_context *context, const char *text, int end) {
  (void)context;
  printf("%s%c", text, end);
}

RPN_RUNTIME void rpn_print_int(rpn_context *context, int64_t number, int end) {
  (void)context;
  printf("%lld%c", (long long)number, end);
}

RPN_RUNTIME void rpn_print_float(rpn_context *context, double number, int end) {
  char text[48] = "nan";
  for (int digits = 15; digits <= 17 && number == number; ++digits) {
    snprintf(text, sizeof text, "%.*g", digits, number);
    if (strtod(text, 0) == number)
      break;
  }
  // The locale's decimal mark, which may take several bytes, becomes a point.
  char *mark = text + strspn(text, "-0123456789");
  if (*mark != 0 && *mark != 'e' && *mark != 'i' && *mark != 'n') {
    const char *fraction = mark + strcspn(mark, "0123456789");
    *mark = '.';
    memmove(mark + 1, fraction, strlen(fraction) + 1);
  }
  rpn_print_text(context, text, end);
}

// Gives, as a double, the shortest decimal that reads back as `number` both directly and by way of
// a double. The rounding interval of a power of two reaches twice as far up as down, so the digits
// of that interval's midpoint are tried too.
RPN_RUNTIME double rpn_printed_float32(float number) {
  char text[48] = "nan";
  for (int trial = 0; trial < 2 * 9 && number == number; ++trial) {
    snprintf(text, sizeof text, "%.*g", 1 + trial / 2, number * (trial % 2 ? 1 + 0x1p-26 : 1.0));
    if (strtof(text, 0) == number && (float)strtod(text, 0) == number)
      break;
  }
  return strtod(text, 0);
}

RPN_RUNTIME void rpn_print_float32(rpn_context *context, float number, int end) {
  rpn_print_float(context, rpn_printed_float32(number), end);
}

RPN_RUNTIME void rpn_print_complex(rpn_context *context, double real, double imaginary, int end) {
  const int is_negative = imaginary == imaginary && __builtin_signbit(imaginary);
  rpn_print_float(context, real, is_negative ? '-' : '+');
  rpn_print_float(context, is_negative ? -imaginary : imaginary, 'j');
  rpn_print_text(context, "", end);
}

RPN_RUNTIME void rpn_print_complex64(rpn_context *context, float real, float imaginary, int end) {
  rpn_print_complex(context, rpn_printed_float32(real), rpn_printed_float32(imaginary), end);
}
