// Entering compiled code and reporting its errors, in a program that is not linked with librpn.

typedef struct {
  int64_t steps;
  uint64_t array_bytes;
  uint64_t stack_bytes;
} rpn_limits;

// Define your own to handle run-time errors. If it returns, the failed call gives NaN or 0.
__attribute__((weak)) void rpn_runtime_error(const char *message) {
  fflush(0);
  dprintf(2, "%s\n", message);
  exit(1);
}

RPN_RUNTIME void rpn_start_steps(rpn_context *context, int64_t limit) { context->fuel = limit; }

RPN_RUNTIME void rpn_refuel(rpn_context *context, const void *site, int64_t limit) {
  rpn_fail(context, site, limit, 0);
}

RPN_RUNTIME rpn_context rpn_start(const rpn_limits *limits) {
  const rpn_context context = {
      .fuel = limits->steps, .stack_bytes = limits->stack_bytes, .array_room = limits->array_bytes};
  return context;
}

// Passes the context's error to rpn_runtime_error. Here a site is the text of the message, in which
// the bytes 1 and 2 stand for the two operands.
RPN_RUNTIME void rpn_report(const rpn_context *context, const char *suffix) {
  char message[4096];
  size_t size = 0;
  const char *site = context->site ? context->site : "error: out of memory";
  for (const char *at = site; *at && size < sizeof message - 128; ++at) {
    if (*at == 1 || *at == 2)
      size += (size_t)snprintf(message + size, 24, "%lld", (long long)context->operands[*at - 1]);
    else
      message[size++] = *at;
  }
  snprintf(message + size, sizeof message - size, "%s", suffix);
  rpn_runtime_error(message);
}

RPN_RUNTIME int rpn_call(const rpn_limits *limits, rpn_entry *entry, const rpn_cell *arguments,
                         rpn_cell *results) {
  rpn_context context = rpn_start(limits);
  if (rpn_guard(&context, entry, arguments, results))
    return 1;
  rpn_report(&context, "");
  return 0;
}
