// The state of one run of a program.

typedef union {
  int64_t i;
  double f;
  void *pointer;
} rpn_cell;

// Precedes the elements of an array.
typedef struct rpn_block {
  struct rpn_block *older;
  int64_t length;
} rpn_block;

typedef struct {
  // Steps that may still run before rpn_refuel must be asked.
  int64_t fuel;
  // A recursive call fails rather than take the stack below this address.
  uintptr_t stack_floor;
  uint64_t array_room;
  rpn_block *newest_array;
  // Which check failed, and the ints for its message.
  const void *site;
  int64_t operands[2];
  jmp_buf *escape;
} rpn_context;

// A function with one cell for each argument (two for an array) and for each result.
typedef void rpn_entry(rpn_context *context, const rpn_cell *arguments, rpn_cell *results);
