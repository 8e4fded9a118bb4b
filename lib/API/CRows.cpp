// The calls of the C API over columns and views.
#include "API/CBridge.h"
#include "Engine/Values.h"

using namespace rpn;

template <class Target>
static std::vector<Target> columnsOf(const rpn_array *arrays, size_t count, size_t rows) {
  requireArgument(arrays || count == 0, "the columns are NULL");
  std::vector<Target> columns;
  for (const rpn_array &array : std::span(arrays, count)) {
    requireArgument(array.data || rows == 0, "a column's data is NULL");
    columns.emplace_back(const_cast<void *>(array.data), rows, array.stride, fromC(array.element));
  }
  return columns;
}

static void requireNoArrays(const Program &program) {
  for (const Variable &param : program.params())
    requireArgument(!isArray(param.type),
                    "a column has no length of its own; pass an array parameter as a view");
}

rpn_status rpn_program_map(const rpn_program *program, size_t rows, const rpn_array *inputs,
                           size_t input_count, const rpn_array *outputs, size_t output_count,
                           unsigned threads, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program != nullptr, "the program is NULL");
    requireNoArrays(program->program);
    program->program.map(columnsOf<Column>(inputs, input_count, rows),
                         columnsOf<OutColumn>(outputs, output_count, rows), {threads, rows});
  });
}

rpn_status rpn_program_reduce(const rpn_program *program, rpn_reduction reduction, size_t rows,
                              const rpn_array *inputs, size_t input_count, rpn_value *results,
                              size_t result_count, unsigned threads, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program && (results || result_count == 0), "an argument is NULL");
    requireNoArrays(program->program);
    checkRoomForResults(program->program, result_count);
    writeResults(program->program.reduce(fromC(reduction),
                                         columnsOf<Column>(inputs, input_count, rows),
                                         {threads, rows}),
                 results);
  });
}

template <class Target>
static std::vector<Target> viewsOf(const rpn_view *views, size_t count) {
  requireArgument(views || count == 0, "the views are NULL");
  std::vector<Target> list;
  for (const rpn_view &view : std::span(views, count)) {
    requireArgument(view.shape || view.rank == 0, "a view's shape is NULL");
    list.emplace_back(const_cast<void *>(view.data),
                      std::vector(view.shape, view.shape + view.rank),
                      std::vector(view.strides, view.strides + (view.strides ? view.rank : 0)),
                      fromC(view.element));
  }
  return list;
}

rpn_status rpn_program_map_views(const rpn_program *program, const rpn_view *inputs,
                                 size_t input_count, const rpn_view *outputs, size_t output_count,
                                 unsigned threads, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program != nullptr, "the program is NULL");
    program->program.mapViews(viewsOf<View>(inputs, input_count),
                              viewsOf<OutView>(outputs, output_count), threads);
  });
}

rpn_status rpn_program_reduce_views(const rpn_program *program, rpn_reduction reduction,
                                    const size_t *axes, size_t axis_count, const rpn_view *inputs,
                                    size_t input_count, const rpn_view *outputs,
                                    size_t output_count, unsigned threads, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program && (axes || axis_count == 0), "an argument is NULL");
    program->program.reduceViews(fromC(reduction), std::vector(axes, axes + axis_count),
                                 viewsOf<View>(inputs, input_count),
                                 viewsOf<OutView>(outputs, output_count), threads);
  });
}
