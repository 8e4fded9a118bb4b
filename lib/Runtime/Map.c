// Runs a kernel over columns of any stride and length, in a program that is not linked with librpn.
// The kernel needs contiguous columns of at least one vector, so others are copied through buffers.

// Whether writing `rows` rows of `output` could change a row of `other` that is still to be read.
RPN_RUNTIME int rpn_collides(const rpn_column *output, const rpn_column *other, int64_t rows,
                             int is_input) {
  const int64_t stride = output->stride < 0 ? -output->stride : output->stride;
  if (output == other)
    return rows > 1 && stride < output->size;
  const int64_t apart = (int64_t)((uintptr_t)other->data - (uintptr_t)output->data);
  const int64_t own_reach = (rows - 1) * output->stride;
  const int64_t other_reach = (rows - 1) * other->stride;
  if (apart + (other_reach < 0 ? other_reach : 0) >=
          (own_reach > 0 ? own_reach : 0) + output->size ||
      apart + (other_reach > 0 ? other_reach : 0) + other->size <= (own_reach < 0 ? own_reach : 0))
    return 0;
  if (rows == 1 || output->stride != other->stride || stride == 0)
    return rows > 1 || !is_input;
  // The two interleave with equal strides: the same column, or two members of an array of structs.
  const int64_t field = (apart % stride + stride) % stride;
  return !(apart == 0 && is_input && other->size <= stride) &&
         (field < output->size || field + other->size > stride);
}

RPN_RUNTIME int rpn_any_collision(const rpn_kernel *kernel, const rpn_column *columns,
                                  int64_t rows) {
  for (int64_t i = kernel->inputs; i < kernel->inputs + kernel->outputs; ++i)
    for (int64_t j = 0; j <= i; ++j)
      if (rpn_collides(&columns[i], &columns[j], rows, j < kernel->inputs))
        return 1;
  return 0;
}

RPN_RUNTIME void rpn_copy_numbers(char *to, int64_t to_stride, const char *from,
                                  int64_t from_stride, int64_t rows, int64_t size) {
  for (int64_t i = 0; size == 8 && i < rows; ++i)
    __builtin_memcpy(to + i * to_stride, from + i * from_stride, 8);
  for (int64_t i = 0; size == 4 && i < rows; ++i)
    __builtin_memcpy(to + i * to_stride, from + i * from_stride, 4);
}

// Runs one block of rows: a whole number of vectors, or less than one vector. Gives the number of
// rows done: `rows`, or after a failure those before the vector that failed. The buffers follow
// `cursors` in memory.
RPN_RUNTIME int64_t rpn_run_block(rpn_context *context, const rpn_kernel *kernel,
                                  const rpn_column *columns, int64_t first, int64_t rows,
                                  rpn_cursor *cursors) {
  const int64_t count = kernel->inputs + kernel->outputs;
  const int is_partial = rows < kernel->lanes;
  for (int64_t i = 0; i < count; ++i) {
    char *start = columns[i].data + first * columns[i].stride;
    const int64_t size = columns[i].size;
    const int is_direct = columns[i].stride == size && !is_partial;
    char *buffer =
        (char *)((rpn_cell *)(cursors + count) + i * (is_partial ? kernel->lanes : RPN_BLOCK_ROWS));
    cursors[i] = (rpn_cursor){is_direct ? start : buffer, size, 0};
    // An input with stride 0 is still in its buffer from the previous block.
    if (is_direct || i >= kernel->inputs || (first != 0 && !is_partial && columns[i].stride == 0))
      continue;
    rpn_copy_numbers(buffer, size, start, columns[i].stride, rows, size);
    // Spare lanes repeat the last row, so they can neither fail nor loop unless it does.
    rpn_copy_numbers(buffer + rows * size, size, buffer + (rows - 1) * size, 0,
                     kernel->lanes - rows, size);
  }
  const rpn_tile tile = {rows, 1, cursors};
  const int64_t done = rpn_guard(context, kernel->run, (const rpn_cell *)&tile, 0)
                           ? rows
                           : context->row - context->row % kernel->lanes;
  for (int64_t i = kernel->inputs; i < count; ++i)
    if (is_partial || columns[i].stride != columns[i].size)
      rpn_copy_numbers(columns[i].data + first * columns[i].stride, columns[i].stride,
                       cursors[i].data, columns[i].size, done, columns[i].size);
  return done;
}

// Runs the rows before `end`. Gives `end`, or the first row that fails; the context has its error.
RPN_RUNTIME int64_t rpn_map_rows(rpn_context *context, const rpn_kernel *kernel,
                                 const rpn_column *columns, int64_t end, rpn_cursor *cursors) {
  context->stack_bytes = kernel->stack_bytes;
  fenv_t environment;
  const int must_restore = kernel->rounds_to_nearest && !rpn_rounds_to_nearest();
  if (must_restore) {
    fegetenv(&environment);
    fesetround(FE_TONEAREST);
  }
  int64_t most = INT64_MAX;
  for (int64_t i = 0; i < kernel->inputs + kernel->outputs; ++i)
    most = columns[i].stride == columns[i].size ? most : RPN_BLOCK_ROWS;
  for (int64_t row = 0; row < end;) {
    int64_t rows = end - row < most ? end - row : most;
    rows -= rows < kernel->lanes ? 0 : rows % kernel->lanes;
    const int64_t done = rpn_run_block(context, kernel, columns, row, rows, cursors);
    // A lane before the one that failed may fail later in the program, so earlier lanes run again.
    if (done < rows)
      end = row + context->row;
    row += done;
  }
  if (must_restore)
    feupdateenv(&environment);
  return end;
}

RPN_RUNTIME void rpn_map(const rpn_limits *limits, const rpn_kernel *kernel,
                         const rpn_column *columns, int64_t rows) {
  if (rows <= 0)
    return;
  if (rpn_any_collision(kernel, columns, rows)) {
    rpn_runtime_error("error: an output overlaps another column without being just that input");
    return;
  }
  const size_t buffered = (size_t)(rows < kernel->lanes ? kernel->lanes : RPN_BLOCK_ROWS);
  rpn_cursor *scratch = malloc(1 + (size_t)(kernel->inputs + kernel->outputs) *
                                       (sizeof(rpn_cursor) + buffered * sizeof(rpn_cell)));
  if (!scratch) {
    rpn_runtime_error("error: out of memory");
    return;
  }
  rpn_context context = rpn_start(limits);
  const int64_t failed = rpn_map_rows(&context, kernel, columns, rows, scratch);
  free(scratch);
  if (failed == rows)
    return;
  char note[64];
  snprintf(note, sizeof note, "\nnote: in row %lld", (long long)failed);
  rpn_report(&context, note);
}
