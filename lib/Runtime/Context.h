// The state of one execution of a program, and the types through which compiled code is called.

typedef union {
  int64_t i;
  double f;
  float s;
  void *pointer;
} rpn_cell;

// The location and size of an array's elements. A cell holds an array as the address of its span.
typedef struct {
  void *elements;
  uint64_t bytes;
} rpn_span;

// The header before the elements of an array that an execution has allocated.
typedef struct __attribute__((aligned(16))) rpn_block {
  rpn_span span;
  struct rpn_block *older;
} rpn_block;

typedef struct {
  // Steps that may still run before the code must call rpn_refuel.
  int64_t fuel;
  // The most stack that the code takes before it checks for more; 0 if that is very little.
  uint64_t stack_bytes;
  // A recursive call fails rather than take the stack below this address.
  uintptr_t stack_floor;
  uint64_t array_room;
  rpn_block *newest_array;
  // The check that failed, and the ints for its message.
  const void *site;
  int64_t operands[2];
  jmp_buf *escape;
  // A kernel's current row, or the first row of its current vector; after a failure, the row that
  // failed. Rows are numbered through the whole tile, not within a run.
  int64_t row;
  // Work that the JIT's quick tier may still do before it asks whether better code is ready.
  int64_t work_left;
} rpn_context;

// A function that takes its arguments and gives its results in cells. A complex number takes two
// cells, and so does an array that is passed as a pointer and a length rather than as a handle.
typedef void rpn_entry(rpn_context *context, const rpn_cell *arguments, rpn_cell *results);

// Where the numbers of one input or output of a tile are.
typedef struct {
  char *data;
  // In bytes: from one row to the next, and from one run to the next.
  int64_t stride;
  int64_t run_stride;
} rpn_cursor;

// A tile has `runs` runs of `rows` rows each. Both counts are at least 1.
typedef struct {
  int64_t rows;
  int64_t runs;
  // The inputs, and then the outputs.
  const rpn_cursor *cursors;
} rpn_tile;

// A compiled kernel. `run` takes an rpn_tile in place of its arguments. It accesses at least
// `lanes` rows of each run, even of a shorter one. If the number of rows is not a multiple of
// `lanes`, the last vector overlaps the one before, so some rows are computed twice.
typedef struct {
  rpn_entry *run;
  int64_t lanes;
  int64_t inputs;
  int64_t outputs;
  // As in rpn_context.
  uint64_t stack_bytes;
  // Whether the caller must set rounding to nearest, the only mode in which the kernel's
  // mathematical routines keep their error bounds.
  int64_t rounds_to_nearest;
} rpn_kernel;

typedef struct {
  char *data;
  // In bytes: the distance from one element to the next, and the size of an element.
  int64_t stride;
  int64_t size;
} rpn_column;

// A column that is not contiguous is copied through a buffer in blocks of this many rows.
enum { RPN_BLOCK_ROWS = 256 };
