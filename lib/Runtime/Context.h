// The state of one run of a program.

typedef union {
  int64_t i;
  double f;
  float s;
  void *pointer;
} rpn_cell;

// The elements of an array, wherever they are. Its address stands for the array in one cell.
typedef struct {
  void *elements;
  uint64_t bytes;
} rpn_span;

// Precedes the elements of an array that a run has made.
typedef struct __attribute__((aligned(16))) rpn_block {
  rpn_span span;
  struct rpn_block *older;
} rpn_block;

typedef struct {
  // Steps that may still run before rpn_refuel must be asked.
  int64_t fuel;
  // The most stack that the code takes before it checks for more; 0 if that is very little.
  uint64_t stack_bytes;
  // A recursive call fails rather than take the stack below this address.
  uintptr_t stack_floor;
  uint64_t array_room;
  rpn_block *newest_array;
  // Which check failed, and the ints for its message.
  const void *site;
  int64_t operands[2];
  jmp_buf *escape;
  // The row that a kernel is at, or the first of its vector; after a failure, the row that failed.
  // Rows are counted through the whole tile.
  int64_t row;
  // Work that the JIT's quick tier may still do before it asks whether better code is ready.
  int64_t work_left;
} rpn_context;

// A function with one cell for each argument (two for an array or a complex number) and for each
// result.
typedef void rpn_entry(rpn_context *context, const rpn_cell *arguments, rpn_cell *results);

// Where the numbers of one input or output of a tile are.
typedef struct {
  char *data;
  // In bytes: from one row to the next, and from one run to the next.
  int64_t stride;
  int64_t run_stride;
} rpn_cursor;

// So many runs of so many rows, of each at least one.
typedef struct {
  int64_t rows;
  int64_t runs;
  // The inputs, and then the outputs.
  const rpn_cursor *cursors;
} rpn_tile;

// `run` takes an rpn_tile in place of its arguments. It touches at least `lanes` rows of each run,
// however few there are. If the rows are not a multiple of `lanes`, it takes the last ones twice.
typedef struct {
  rpn_entry *run;
  int64_t lanes;
  int64_t inputs;
  int64_t outputs;
  // As in rpn_context.
  uint64_t stack_bytes;
  // It has mathematical routines, which hold their bounds only when rounding to nearest.
  int64_t rounds_to_nearest;
} rpn_kernel;

typedef struct {
  char *data;
  // In bytes: from one element to the next, and of an element.
  int64_t stride;
  int64_t size;
} rpn_column;

// How many rows of a column that is not contiguous are copied at a time.
enum { RPN_BLOCK_ROWS = 256 };
