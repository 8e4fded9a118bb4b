// Array kernels called from outside, in a program that has no librpn.

RPN_RUNTIME void rpn_map(const rpn_limits *limits, const rpn_kernel *kernel,
                         const rpn_column *columns, int64_t rows) {
  if (rows <= 0)
    return;
  if (rpn_any_collision(kernel, columns, rows)) {
    rpn_runtime_error("error: an output overlaps another column without being just that input");
    return;
  }
  rpn_cell *scratch = malloc((size_t)rpn_scratch_cells(kernel, rows) * sizeof(rpn_cell));
  if (!scratch) {
    rpn_runtime_error("error: out of memory");
    return;
  }
  rpn_context context = rpn_start(limits);
  const int64_t failed = rpn_map_rows(&context, kernel, columns, 0, rows, scratch);
  free(scratch);
  if (failed == rows)
    return;
  char note[64];
  snprintf(note, sizeof note, "\nnote: in row %lld", (long long)failed);
  rpn_report(&context, note);
}
