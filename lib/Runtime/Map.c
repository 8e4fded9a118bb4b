// Feeding a kernel from columns of any stride, length and element type.

// For the lanes whose bits are set, what vector code leaves to the C library.
RPN_RUNTIME void rpn_each_lane(double (*function)(double), uint64_t lanes, double *results,
                               const double *a) {
  for (; lanes != 0; lanes &= lanes - 1)
    results[__builtin_ctzll(lanes)] = function(a[__builtin_ctzll(lanes)]);
}

RPN_RUNTIME void rpn_each_lane2(double (*function)(double, double), uint64_t lanes, double *results,
                                const double *a, const double *b) {
  for (; lanes != 0; lanes &= lanes - 1)
    results[__builtin_ctzll(lanes)] =
        function(a[__builtin_ctzll(lanes)], b[__builtin_ctzll(lanes)]);
}

RPN_RUNTIME void rpn_each_lane_long(long double (*function)(long double), uint64_t lanes,
                                    double *results, const double *a) {
  for (; lanes != 0; lanes &= lanes - 1)
    results[__builtin_ctzll(lanes)] = (double)function(a[__builtin_ctzll(lanes)]);
}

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
  // The same column, or another field of the same records.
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

RPN_RUNTIME int rpn_is_contiguous(const rpn_column *column) {
  return column->stride == column->used_size && !column->convert;
}

RPN_RUNTIME void rpn_copy_numbers(char *to, int64_t to_stride, const char *from,
                                  int64_t from_stride, int64_t rows, int64_t size) {
  for (int64_t i = 0; size == 8 && i < rows; ++i)
    __builtin_memcpy(to + i * to_stride, from + i * from_stride, 8);
  for (int64_t i = 0; size == 4 && i < rows; ++i)
    __builtin_memcpy(to + i * to_stride, from + i * from_stride, 4);
}

RPN_RUNTIME void rpn_copy_rows(const rpn_column *column, char *to, int64_t to_stride,
                               const char *from, int64_t from_stride, int64_t rows) {
  if (column->convert)
    column->convert(to, to_stride, from, from_stride, rows);
  else
    rpn_copy_numbers(to, to_stride, from, from_stride, rows, column->used_size);
}

// Runs one block: a whole number of vectors, or less than one. Gives how many rows are done, which
// is less than `rows` if the vector after them failed.
RPN_RUNTIME int64_t rpn_run_block(rpn_context *context, const rpn_kernel *kernel,
                                  const rpn_column *columns, int64_t first, int64_t rows,
                                  rpn_cell *scratch, int has_scalars) {
  const int64_t count = kernel->inputs + kernel->outputs;
  const int is_partial = rows < kernel->lanes;
  scratch[0].i = is_partial ? kernel->lanes : rows;
  for (int64_t i = 0; i < count; ++i) {
    char *start = columns[i].data + first * columns[i].stride;
    const int is_direct = rpn_is_contiguous(&columns[i]) && !is_partial;
    const int64_t size = columns[i].used_size;
    char *buffer =
        (char *)(scratch + 1 + count + i * (is_partial ? kernel->lanes : RPN_BLOCK_ROWS));
    scratch[1 + i].pointer = is_direct ? start : buffer;
    if (is_direct || i >= kernel->inputs || (has_scalars && !is_partial && columns[i].stride == 0))
      continue;
    rpn_copy_rows(&columns[i], buffer, size, start, columns[i].stride, rows);
    // Spare lanes repeat the last row, so they can neither fail nor loop unless it does.
    rpn_copy_numbers(buffer + rows * size, size, buffer + (rows - 1) * size, 0,
                     kernel->lanes - rows, size);
  }
  const int64_t done = rpn_guard(context, kernel->run, scratch, 0)
                           ? rows
                           : context->row - context->row % kernel->lanes;
  for (int64_t i = kernel->inputs; i < count; ++i)
    if (is_partial || !rpn_is_contiguous(&columns[i]))
      rpn_copy_rows(&columns[i], columns[i].data + first * columns[i].stride, columns[i].stride,
                    scratch[1 + i].pointer, columns[i].used_size, done);
  return done;
}

RPN_RUNTIME int64_t rpn_scratch_cells(const rpn_kernel *kernel, int64_t rows) {
  return 1 + (kernel->inputs + kernel->outputs) *
                 (1 + (rows < kernel->lanes ? kernel->lanes : RPN_BLOCK_ROWS));
}

// Found by trial, since on x86 fegetround() asks only the x87 unit, which kernels do not use.
RPN_RUNTIME int rpn_rounds_to_nearest(void) {
  volatile double large = 0x1.8p52;
  return large + 0.25 == large - 0.25;
}

// Runs the rows from `first` up to `end`. Gives `end`, or else the first row that fails, whose
// error the context then holds.
RPN_RUNTIME int64_t rpn_map_rows(rpn_context *context, const rpn_kernel *kernel,
                                 const rpn_column *columns, int64_t first, int64_t end,
                                 rpn_cell *scratch) {
  context->stack_bytes = kernel->stack_bytes;
  fenv_t environment;
  const int must_restore = kernel->rounds_to_nearest && !rpn_rounds_to_nearest();
  if (must_restore) {
    fegetenv(&environment);
    fesetround(FE_TONEAREST);
  }
  int64_t most = INT64_MAX;
  for (int64_t i = 0; i < kernel->inputs + kernel->outputs; ++i)
    most = rpn_is_contiguous(&columns[i]) ? most : RPN_BLOCK_ROWS;
  for (int64_t row = first; row < end;) {
    int64_t rows = end - row < most ? end - row : most;
    rows -= rows < kernel->lanes ? 0 : rows % kernel->lanes;
    const int64_t done = rpn_run_block(context, kernel, columns, row, rows, scratch, row != first);
    // A lane before the one that failed may fail later in the program, so those run again.
    if (done < rows)
      end = row + context->row;
    row += done;
  }
  if (must_restore)
    feupdateenv(&environment);
  return end;
}
