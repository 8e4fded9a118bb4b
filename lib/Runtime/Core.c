// Errors and arrays.

RPN_RUNTIME _Noreturn void rpn_fail(rpn_context *context, const void *site, int64_t a, int64_t b) {
  context->site = site;
  context->operands[0] = a;
  context->operands[1] = b;
  longjmp(*context->escape, 1);
}

// Allocates an array of `length` copies of the `size` bytes at `fill`. Gives null if that exceeds
// the limit on arrays or the memory. `size` is 4, 8 or 16, and `length` must not be negative.
RPN_RUNTIME void *rpn_new_array(rpn_context *context, int64_t length, uint64_t size,
                                const void *fill) {
  if ((uint64_t)length > context->array_room / size)
    return 0;
  const size_t bytes = (size_t)length * size;
  unsigned char pattern[16];
  unsigned char any_bit = 0;
  for (size_t i = 0; i < sizeof pattern; ++i)
    any_bit |= pattern[i] = ((const unsigned char *)fill)[i & (size - 1)];
  // The last copy of the pattern may reach past the elements.
  rpn_block *block = calloc(1, sizeof(rpn_block) + bytes + sizeof pattern);
  if (!block)
    return 0;
  block->older = context->newest_array;
  block->span = (rpn_span){block + 1, bytes};
  context->newest_array = block;
  context->array_room -= bytes;
  for (size_t at = 0; any_bit != 0 && at < bytes; at += sizeof pattern)
    __builtin_memcpy((char *)(block + 1) + at, pattern, sizeof pattern);
  return block + 1;
}

// Scratch memory, which is freed like an array but counts towards no limit.
RPN_RUNTIME void *rpn_new_frame(rpn_context *context, uint64_t bytes, const void *site) {
  rpn_block *block = malloc(sizeof(rpn_block) + bytes);
  if (!block)
    rpn_fail(context, site, 0, 0);
  block->older = context->newest_array;
  block->span = (rpn_span){block + 1, 0};
  context->newest_array = block;
  return block + 1;
}

// Unlinks an array so that it outlives the execution. The new owner must pass the span to free().
RPN_RUNTIME rpn_span *rpn_keep(rpn_context *context, void *elements) {
  rpn_block *block = (rpn_block *)elements - 1;
  rpn_block **link = &context->newest_array;
  while (*link != block)
    link = &(*link)->older;
  *link = block->older;
  return &block->span;
}

// Frees an array and all newer ones. Given null, frees every array.
RPN_RUNTIME void rpn_release(rpn_context *context, void *elements) {
  for (int done = 0; !done && context->newest_array;) {
    rpn_block *block = context->newest_array;
    done = (void *)(block + 1) == elements;
    context->newest_array = block->older;
    context->array_room += block->span.bytes;
#ifdef RPN_POISON_ARRAYS
    // For tests: whatever reads a freed array gets a wrong value, rather than the old one.
    for (uint64_t i = 0; i < block->span.bytes; ++i)
      ((volatile char *)(block + 1))[i] = 0x5A;
#endif
    free(block);
  }
}

typedef struct {
  rpn_context *context;
  rpn_entry *entry;
  const rpn_cell *arguments;
  rpn_cell *results;
  int has_returned;
} rpn_guarded_call;

// Stack for the C library and the host's callbacks, below the deepest frame of the program.
enum { RPN_STACK_RESERVE = 128 << 10 };

RPN_RUNTIME void rpn_run_guarded(void *argument, uintptr_t lowest) {
  rpn_guarded_call *volatile call = argument;
  jmp_buf escape;
  call->context->escape = &escape;
  call->context->stack_floor = lowest + call->context->stack_bytes + RPN_STACK_RESERVE;
  if (setjmp(escape) == 0) {
    call->entry(call->context, call->arguments, call->results);
    call->has_returned = 1;
  }
  call->context->escape = 0;
  rpn_release(call->context, 0);
}

// Whether the thread has enabled any floating-point trap.
RPN_RUNTIME int rpn_has_traps(void) {
#if defined(__x86_64__)
  return (__builtin_ia32_stmxcsr() & 0x1F80) != 0x1F80;
#elif defined(__aarch64__)
  uint64_t control;
  __asm__ volatile("mrs %0, fpcr" : "=r"(control));
  return (control & 0x9F00) != 0;
#else
  return 0;
#endif
}

// Runs `entry`, and then frees the arrays that it has not kept. Gives 0 if it called rpn_fail, or
// if there was no stack to run it on, in which case the site is null. Floating-point traps are
// masked meanwhile, because compiled code may compute an arm that is not taken.
RPN_RUNTIME int rpn_guard(rpn_context *context, rpn_entry *entry, const rpn_cell *arguments,
                          rpn_cell *results) {
  rpn_guarded_call call = {context, entry, arguments, results, 0};
  fenv_t environment;
  const int has_traps = rpn_has_traps();
  if (has_traps)
    feholdexcept(&environment);
  if (context->stack_bytes == 0) {
    rpn_run_guarded(&call, 0);
  } else if (!rpn_call_with_room(2 * (context->stack_bytes + RPN_STACK_RESERVE), rpn_run_guarded,
                                 &call)) {
    context->site = 0;
    context->row = 0;
  }
  if (has_traps)
    fesetenv(&environment);
  return call.has_returned;
}
