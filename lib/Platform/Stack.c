// Finding enough stack for compiled code.
//
// A host may call on a thread with a few kilobytes of stack, or on a fiber, whose bounds nobody can
// tell. Code that recurses or has large frames then runs on a stack of our own, which is mapped on
// first need and kept for later calls. Everything else runs where it is called.

// `lowest` is the lowest address of the stack that the task runs on, or 0 if that is not known.
typedef void rpn_task(void *argument, uintptr_t lowest);

// The lowest address of the caller's stack, or 0 if that stack is not the thread's own.
RPN_RUNTIME uintptr_t rpn_lowest_address(void) {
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
  return (uintptr_t)__builtin_frame_address(0) - lowest < size ? lowest : 0;
}

#if defined(__linux__) && (defined(__x86_64__) || defined(__aarch64__))

// Describes a stack of our own, and is stored at the top of that stack's mapping.
typedef struct {
  char *start;
  size_t size;
} rpn_stack;

enum { RPN_SPARE_STACKS = 8, RPN_STACK_BYTES = 8 << 20, RPN_STACK_FENCE = 64 << 10 };
static rpn_stack *rpn_spare_stacks[RPN_SPARE_STACKS];

// Takes a spare stack that is large enough, or maps a new one. Returns null if memory is exhausted.
RPN_RUNTIME rpn_stack *rpn_take_stack(size_t bytes) {
  for (int i = 0; i < RPN_SPARE_STACKS; ++i) {
    rpn_stack *spare = __atomic_exchange_n(&rpn_spare_stacks[i], 0, __ATOMIC_ACQUIRE);
    if (spare && spare->size >= bytes + RPN_STACK_BYTES)
      return spare;
    if (spare)
      munmap(spare->start, spare->size);
  }
  const size_t size = (bytes / RPN_STACK_FENCE + 2) * RPN_STACK_FENCE + RPN_STACK_BYTES;
  char *start = mmap(0, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (start == MAP_FAILED)
    return 0;
  mprotect(start, RPN_STACK_FENCE, PROT_NONE);
  rpn_stack *stack = (rpn_stack *)(start + size) - 1;
  *stack = (rpn_stack){start, size};
  return stack;
}

RPN_RUNTIME void rpn_return_stack(rpn_stack *stack) {
  for (int i = 0; stack && i < RPN_SPARE_STACKS; ++i)
    stack = __atomic_exchange_n(&rpn_spare_stacks[i], stack, __ATOMIC_ACQ_REL);
  if (stack)
    munmap(stack->start, stack->size);
}

// The assembly clobbers every caller-saved register, but declares only the registers that it names.
// That is safe because no code follows it here, and callers come through a pointer, which prevents
// inlining. Taking the frame's address forces a frame pointer, by which debuggers find the old
// stack.
RPN_RUNTIME void rpn_call_on_stack(void *argument, uintptr_t lowest, rpn_task *task, void *top) {
#ifdef __x86_64__
  __asm__ volatile("mov %%rsp, %%rbx; mov %%rcx, %%rsp; call *%%rdx; mov %%rbx, %%rsp"
                   : "+D"(argument), "+S"(lowest), "+d"(task), "+c"(top)
                   : "r"(__builtin_frame_address(0))
                   : "rbx", "memory", "cc");
#else
  register void *first __asm__("x0") = argument;
  register uintptr_t second __asm__("x1") = lowest;
  __asm__ volatile("mov x19, sp\n mov sp, %3\n blr %2\n mov sp, x19"
                   : "+r"(first), "+r"(second)
                   : "r"(task), "r"(top), "r"(__builtin_frame_address(0))
                   : "x19", "x30", "memory", "cc");
#endif
}

// Runs the task with at least `bytes` of stack. Gives 0 if there is no memory for that.
RPN_RUNTIME int rpn_call_with_room(size_t bytes, rpn_task *task, void *argument) {
  const uintptr_t lowest = rpn_lowest_address();
  if (lowest != 0 && (uintptr_t)__builtin_frame_address(0) - lowest >= bytes) {
    task(argument, lowest);
    return 1;
  }
  rpn_stack *stack = rpn_take_stack(bytes);
  if (!stack)
    return 0;
  void (*volatile call)(void *, uintptr_t, rpn_task *, void *) = rpn_call_on_stack;
  call(argument, (uintptr_t)stack->start + RPN_STACK_FENCE, task, stack);
  rpn_return_stack(stack);
  return 1;
}

#else

// Only C output is compiled for other systems, and there the task stays on its caller's stack.
RPN_RUNTIME int rpn_call_with_room(size_t bytes, rpn_task *task, void *argument) {
  (void)bytes;
  task(argument, rpn_lowest_address());
  return 1;
}

#endif
