// Errors, arrays and the bound on recursion.

RPN_RUNTIME _Noreturn void rpn_fail(rpn_context *context, const void *site, int64_t a, int64_t b) {
  context->site = site;
  context->operands[0] = a;
  context->operands[1] = b;
  longjmp(*context->escape, 1);
}

// Gives null if the array exceeds the limit or the memory. The length must not be negative.
RPN_RUNTIME void *rpn_new_array(rpn_context *context, int64_t length, int64_t fill) {
  if ((uint64_t)length > context->array_room / sizeof(rpn_cell))
    return 0;
  const size_t bytes = (size_t)length * sizeof(rpn_cell);
  rpn_block *block = calloc(1, sizeof(rpn_block) + bytes);
  if (!block)
    return 0;
  block->older = context->newest_array;
  block->length = length;
  context->newest_array = block;
  context->array_room -= bytes;
  rpn_cell *elements = (rpn_cell *)(block + 1);
  for (int64_t i = 0; fill != 0 && i < length; ++i)
    elements[i].i = fill;
  return elements;
}

// Scratch memory, which is freed like an array but counts towards no limit.
RPN_RUNTIME void *rpn_new_frame(rpn_context *context, uint64_t bytes, const void *site) {
  rpn_block *block = malloc(sizeof(rpn_block) + bytes);
  if (!block)
    rpn_fail(context, site, 0, 0);
  block->older = context->newest_array;
  block->length = 0;
  context->newest_array = block;
  return block + 1;
}

// Frees an array and all that are newer; given null, every array.
RPN_RUNTIME void rpn_release(rpn_context *context, void *elements) {
  for (int done = 0; !done && context->newest_array;) {
    rpn_block *block = context->newest_array;
    done = (void *)(block + 1) == elements;
    context->newest_array = block->older;
    context->array_room += (uint64_t)block->length * sizeof(rpn_cell);
#ifdef RPN_POISON_ARRAYS
    // For tests: whatever reads a freed array gets a wrong value, rather than the old one.
    for (int64_t i = 0; i < block->length; ++i)
      ((volatile int64_t *)(block + 1))[i] = 0x5A5A5A5A5A5A5A5A;
#endif
    free(block);
  }
}

// Gives 0 if the entry called rpn_fail. Either way its arrays are gone.
RPN_RUNTIME int rpn_guard(rpn_context *context, rpn_entry *entry, const rpn_cell *arguments,
                          rpn_cell *results) {
  jmp_buf escape;
  context->escape = &escape;
  if (setjmp(escape) != 0) {
    context->escape = 0;
    rpn_release(context, 0);
    return 0;
  }
  entry(context, arguments, results);
  context->escape = 0;
  rpn_release(context, 0);
  return 1;
}

// The end of this thread's stack plus a reserve for one frame and the C library. Gives 0, no
// bound, on a stack that the thread library does not know, such as a coroutine's.
RPN_RUNTIME uintptr_t rpn_stack_floor(void) {
  static _Thread_local uintptr_t lowest;
  static _Thread_local size_t size;
#ifdef __linux__
  pthread_attr_t attributes;
  if (size == 0 && pthread_getattr_np(pthread_self(), &attributes) == 0) {
    void *address = 0;
    pthread_attr_getstack(&attributes, &address, &size);
    pthread_attr_destroy(&attributes);
    lowest = (uintptr_t)address;
  }
#endif
  const size_t reserve = 128 * 1024;
  if ((uintptr_t)__builtin_frame_address(0) - lowest >= size)
    return 0;
  return lowest + (size / 2 < reserve ? size / 2 : reserve);
}
