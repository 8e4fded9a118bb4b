/* The C API of librpn. It mirrors the C++ API, whose headers say more about each call.
 *
 * No exception crosses this API. A function that can fail returns a status. If it has an `error`
 * argument that is not NULL, it stores there NULL on success, or else an error that the caller must
 * destroy. A string or a structure obtained from a handle lives as long as that handle. */
#ifndef RPN_C_RPN_H
#define RPN_C_RPN_H

#include "rpn/detail/Export.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rpn_options rpn_options;
typedef struct rpn_program rpn_program;
typedef struct rpn_error rpn_error;

typedef enum {
  RPN_OK,
  /* An error in the program, in its data, or in how it is called. */
  RPN_ERROR,
  /* A callback of the host failed. */
  RPN_HOST_ERROR,
  /* A NULL handle, or an unknown option or value. */
  RPN_INVALID_ARGUMENT,
  RPN_OUT_OF_MEMORY
} rpn_status;

/* The types of the language. RPN_SINGLE is its float32, and RPN_SINGLE_COMPLEX its complex64. */
typedef enum {
  RPN_INT,
  RPN_FLOAT,
  RPN_INT_ARRAY,
  RPN_FLOAT_ARRAY,
  RPN_SINGLE,
  RPN_SINGLE_ARRAY,
  RPN_COMPLEX,
  RPN_COMPLEX_ARRAY,
  RPN_SINGLE_COMPLEX,
  RPN_SINGLE_COMPLEX_ARRAY
} rpn_type;

/* An argument or a result. RPN_INT uses `as.i`, and every other number `as.f`. A complex number
 * takes two consecutive values, both with its type: the real part, then the imaginary part. An
 * array also takes two: `as.elements`, then its length in `as.i`. Counts of values include both.
 * The caller must free() the elements of an array that is a result. */
typedef struct {
  rpn_type type;
  union {
    int64_t i;
    double f;
    /* Points to int64_t, double, float or their _Complex. An argument is never written to. */
    const void *elements;
  } as;
} rpn_value;

typedef struct {
  const char *name;
  rpn_type type;
} rpn_variable;

typedef struct {
  const char *name;
  const rpn_variable *params;
  size_t param_count;
  const rpn_variable *results;
  size_t result_count;
  int is_extern;
} rpn_function_info;

RPN_EXPORT const char *rpn_version(void);
/* Sets whether RPN_ENGINE_AUTO may start a thread on which LLVM compiles hot programs. By default
 * it may. */
RPN_EXPORT void rpn_allow_background_thread(int is_allowed);

/* Errors */

typedef struct {
  int is_note;
  const char *name;
  const char *message;
  const char *file;
  /* The range of the source text that is at fault, as byte offsets. */
  size_t begin, end;
  /* Both count from 1. They are 0 if the diagnostic has no location. */
  size_t line, column;
} rpn_diagnostic;

/* The whole report, with source lines and carets. */
RPN_EXPORT const char *rpn_error_text(const rpn_error *error);
RPN_EXPORT const rpn_diagnostic *rpn_error_diagnostics(const rpn_error *error, size_t *count);
RPN_EXPORT void rpn_error_destroy(rpn_error *error);

/* Options */

typedef enum {
  RPN_OPTION_SYNTAX,       /* RPN_SYNTAX_... */
  RPN_OPTION_ENGINE,       /* RPN_ENGINE_... */
  RPN_OPTION_OPT_LEVEL,    /* 0 to 3 */
  RPN_OPTION_MATH,         /* RPN_MATH_... */
  RPN_OPTION_WRAP,         /* 1: integer overflow wraps */
  RPN_OPTION_CHECK_FINITE, /* 1: an infinity or NaN is an error */
  RPN_LIMIT_SOURCE_BYTES,
  RPN_LIMIT_NODES,
  RPN_LIMIT_ARRAY_BYTES,
  RPN_LIMIT_CALL_DEPTH,
  RPN_LIMIT_STEPS,
  RPN_OPTION_ARRAY, /* 1: rpn_emit() exports the top level as an array kernel */
  RPN_OPTION_DEBUG_INFO,
  RPN_OPTION_PERF_MAP,
  RPN_OPTION_WARNINGS, /* RPN_WARNINGS_... */
  RPN_OPTION_PRECISION /* 64, or 32: every float is a float32 */
} rpn_option;

enum { RPN_SYNTAX_AUTO, RPN_SYNTAX_POSTFIX, RPN_SYNTAX_INFIX, RPN_SYNTAX_IR, RPN_SYNTAX_MUPARSER };
enum { RPN_ENGINE_AUTO, RPN_ENGINE_INTERPRETER, RPN_ENGINE_JIT, RPN_ENGINE_QUICK };
enum { RPN_MATH_STRICT, RPN_MATH_STANDARD, RPN_MATH_FAST };
enum { RPN_WARNINGS_REPORT, RPN_WARNINGS_ERROR, RPN_WARNINGS_OFF };

/* A callback returns 0 to go on, or anything else to stop the program with RPN_HOST_ERROR. */
typedef int rpn_print_callback(void *user, const char *line, size_t size);
typedef int rpn_poll_callback(void *user);
/* `text` is the formatted warning, with its location, source line and caret. `warning` and `text`
 * are valid only until the callback returns. */
typedef int rpn_warning_callback(void *user, const rpn_diagnostic *warning, const char *text);
/* Implements an `extern fn`. The type of `result` is already set. For a complex type, `result`
 * points to two values. */
typedef int rpn_host_callback(void *user, const rpn_value *arguments, rpn_value *result);

/* Gives NULL if memory is exhausted. */
RPN_EXPORT rpn_options *rpn_options_create(void);
RPN_EXPORT void rpn_options_destroy(rpn_options *options);
RPN_EXPORT rpn_status rpn_options_set(rpn_options *options, rpn_option option, uint64_t value);
RPN_EXPORT rpn_status rpn_options_set_file_name(rpn_options *options, const char *name);
RPN_EXPORT rpn_status rpn_options_set_print(rpn_options *options, rpn_print_callback *print,
                                            void *user);
RPN_EXPORT rpn_status rpn_options_set_poll(rpn_options *options, rpn_poll_callback *poll,
                                           void *user);
RPN_EXPORT rpn_status rpn_options_set_on_warning(rpn_options *options,
                                                 rpn_warning_callback *on_warning, void *user);
/* Declares the next parameter, as "x" or "n:int". */
RPN_EXPORT rpn_status rpn_options_add_param(rpn_options *options, const char *declaration);
/* Makes the program also return the derivatives of its results by these parameters. Call it twice
 * for second derivatives. */
RPN_EXPORT rpn_status rpn_options_add_grad(rpn_options *options, const char *const *names,
                                           size_t count);
RPN_EXPORT rpn_status rpn_options_add_function(rpn_options *options, const char *name,
                                               const rpn_type *params, size_t param_count,
                                               rpn_type result, int is_pure,
                                               rpn_host_callback *callback, void *user);

/* Programs */

/* `options` may be NULL, and may be destroyed once this returns. */
RPN_EXPORT rpn_status rpn_compile(const char *text, size_t size, const rpn_options *options,
                                  rpn_program **program, rpn_error **error);
RPN_EXPORT void rpn_program_destroy(rpn_program *program);

RPN_EXPORT const rpn_variable *rpn_program_params(const rpn_program *program, size_t *count);
RPN_EXPORT const rpn_variable *rpn_program_results(const rpn_program *program, size_t *count);
RPN_EXPORT const rpn_function_info *rpn_program_functions(const rpn_program *program,
                                                          size_t *count);
/* The warnings about the source text. Warnings about data go only to the rpn_warning_callback. */
RPN_EXPORT const rpn_diagnostic *rpn_program_warnings(const rpn_program *program, size_t *count);
/* A new program that calls the function of this name. */
RPN_EXPORT rpn_status rpn_program_function(const rpn_program *program, const char *name,
                                           rpn_program **function, rpn_error **error);

/* Calls a program whose parameters are floats or float32s, and which has one real result. */
RPN_EXPORT rpn_status rpn_program_call(const rpn_program *program, const double *arguments,
                                       size_t count, double *result, rpn_error **error);
RPN_EXPORT rpn_status rpn_program_run(const rpn_program *program, const rpn_value *arguments,
                                      size_t argument_count, rpn_value *results,
                                      size_t result_count, rpn_error **error);

/* A program's machine code. Cast it to the signature that you gave rpn_program_pointer(). */
typedef void (*rpn_code)(void);

/* Stores a pointer to the program's machine code. `signature` has a letter for each parameter, a
 * ':', and a letter for each result, as in "fi:f": i for int64_t, f for double, s for float, z for
 * double _Complex and c for float _Complex. Several results are returned through pointers that
 * follow the parameters. A capital letter stands for an array, passed as a pointer and an int64_t
 * length. An array result is written as a further parameter: a buffer that the code fills. After a
 * run-time error the results are NaN, or 0 for an int, and rpn_take_pointer_error() gives the
 * cause. */
RPN_EXPORT rpn_status rpn_program_pointer(const rpn_program *program, const char *signature,
                                          rpn_code *code, rpn_error **error);
/* Returns and clears the error of this thread's latest failed call through an rpn_code. Returns
 * RPN_OK if there is none. */
RPN_EXPORT rpn_status rpn_take_pointer_error(rpn_error **error);

/* Columns */

typedef enum {
  RPN_FLOAT64,
  RPN_FLOAT32,
  RPN_INT64,
  RPN_INT32,
  RPN_INT16,
  RPN_INT8,
  RPN_UINT32,
  RPN_UINT16,
  RPN_UINT8,
  RPN_BOOL,
  RPN_COMPLEX_FLOAT64, /* double _Complex */
  RPN_COMPLEX_FLOAT32  /* float _Complex */
} rpn_element;

typedef struct {
  /* The first element. Outputs are written through this pointer; inputs are only read. */
  const void *data;
  /* Bytes from one row to the next. It may be negative; 0 gives every row the same input. */
  ptrdiff_t stride;
  rpn_element element;
} rpn_array;

typedef enum { RPN_SUM, RPN_MIN, RPN_MAX, RPN_MEAN, RPN_PRODUCT } rpn_reduction;

/* `threads` is the most threads to use, or 0 for one on each core. */
RPN_EXPORT rpn_status rpn_program_map(const rpn_program *program, size_t rows,
                                      const rpn_array *inputs, size_t input_count,
                                      const rpn_array *outputs, size_t output_count,
                                      unsigned threads, rpn_error **error);
RPN_EXPORT rpn_status rpn_program_reduce(const rpn_program *program, rpn_reduction reduction,
                                         size_t rows, const rpn_array *inputs, size_t input_count,
                                         rpn_value *results, size_t result_count, unsigned threads,
                                         rpn_error **error);

/* An array of any number of dimensions. One of rank 0 is a scalar. */
typedef struct {
  /* The first element. Outputs are written through this pointer; inputs are only read. */
  const void *data;
  rpn_element element;
  size_t rank;
  const size_t *shape;
  /* In bytes. NULL for a contiguous array whose last index changes fastest. */
  const ptrdiff_t *strides;
} rpn_view;

/* The inputs broadcast as in NumPy, and each output has the shape of the result. The view for an
 * array parameter has one dimension, and every row gets that whole array. */
RPN_EXPORT rpn_status rpn_program_map_views(const rpn_program *program, const rpn_view *inputs,
                                            size_t input_count, const rpn_view *outputs,
                                            size_t output_count, unsigned threads,
                                            rpn_error **error);
/* Each output has the axes of the inputs' common shape that are not among `axes`. */
RPN_EXPORT rpn_status rpn_program_reduce_views(const rpn_program *program, rpn_reduction reduction,
                                               const size_t *axes, size_t axis_count,
                                               const rpn_view *inputs, size_t input_count,
                                               const rpn_view *outputs, size_t output_count,
                                               unsigned threads, rpn_error **error);

/* The first row that failed, or SIZE_MAX if the error is not about a row. */
RPN_EXPORT size_t rpn_error_row(const rpn_error *error);

/* Ahead of time */

typedef enum {
  RPN_OUTPUT_OBJECT,
  RPN_OUTPUT_ASSEMBLY,
  RPN_OUTPUT_LLVM,
  RPN_OUTPUT_C,
  RPN_OUTPUT_HEADER,
  RPN_OUTPUT_IR,
  RPN_OUTPUT_POSTFIX,
  RPN_OUTPUT_DOT
} rpn_output;

/* Options for rpn_emit(). Each string may be NULL, for the default. */
RPN_EXPORT rpn_status rpn_options_set_target(rpn_options *options, const char *target,
                                             const char *cpu);
RPN_EXPORT rpn_status rpn_options_set_export_name(rpn_options *options, const char *name);

/* Stores in `*output` a buffer of `*output_size` bytes plus a NUL. The caller must free() it. */
RPN_EXPORT rpn_status rpn_emit(const char *text, size_t size, const rpn_options *options,
                               rpn_output kind, char **output, size_t *output_size,
                               rpn_error **error);

#ifdef __cplusplus
}
#endif

#endif
