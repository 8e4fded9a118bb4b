"""Just enough of the C API, through ctypes."""

import ctypes as c

OPTIONS = ["syntax", "engine", "opt_level", "math", "wrap", "check_finite", "source_bytes", "nodes",
           "array_bytes", "call_depth", "steps", "array"]
OUTPUTS = ["object", "assembly", "llvm", "c", "header", "ir", "postfix", "dot"]
INTERPRETER, JIT = 1, 2
STRICT, STANDARD, FAST = 0, 1, 2
PRINT = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_char), c.c_size_t)

library = None
libc = c.CDLL(None)


class Number(c.Union):
    _fields_ = [("i", c.c_int64), ("f", c.c_double)]


class Value(c.Structure):
    _fields_ = [("type", c.c_int), ("number", Number)]


class Array(c.Structure):
    _fields_ = [("data", c.c_void_p), ("stride", c.c_ssize_t), ("element", c.c_int)]


class Variable(c.Structure):
    _fields_ = [("name", c.c_char_p), ("type", c.c_int)]


class Error(Exception):
    pass


def load(path):
    global library
    library = c.CDLL(str(path))
    library.rpn_options_create.restype = c.c_void_p
    library.rpn_error_text.restype = c.c_char_p
    library.rpn_program_results.restype = c.POINTER(Variable)


def checked(function, *arguments):
    error = c.c_void_p()
    if function(*arguments, c.byref(error)) != 0:
        text = library.rpn_error_text(error).decode()
        library.rpn_error_destroy(error)
        raise Error(text)


def make_options(settings):
    handle = c.c_void_p(library.rpn_options_create())
    for names in settings.pop("gradients", []):
        library.rpn_options_add_grad(handle, (c.c_char_p * len(names))(*map(str.encode, names)),
                                     c.c_size_t(len(names)))
    for name, value in settings.items():
        assert library.rpn_options_set(handle, OPTIONS.index(name), c.c_uint64(value)) == 0
    return handle


def emit(text, output, name=None, target=None, **settings):
    options = make_options(settings)
    library.rpn_options_set_export_name(options, name and name.encode())
    library.rpn_options_set_target(options, target and target.encode(), None)
    data, size, source = c.c_void_p(), c.c_size_t(), text.encode()
    try:
        checked(library.rpn_emit, source, c.c_size_t(len(source)), options, OUTPUTS.index(output),
                c.byref(data), c.byref(size))
        return c.string_at(data, size.value)
    finally:
        libc.free(data)
        library.rpn_options_destroy(options)


class Program:
    def __init__(self, text, **settings):
        self.printed = printed = []
        self.on_print = PRINT(lambda _, line, size: printed.append(line[:size].decode()) or 0)
        self.handle, source = c.c_void_p(), text.encode()
        options = make_options(settings)
        library.rpn_options_set_print(options, self.on_print, None)
        try:
            checked(library.rpn_compile, source, c.c_size_t(len(source)), options,
                    c.byref(self.handle))
        finally:
            library.rpn_options_destroy(options)
        self.result_count = c.c_size_t()
        self.results = library.rpn_program_results(self.handle, c.byref(self.result_count))

    def __del__(self):
        library.rpn_program_destroy(self.handle)

    def run(self, numbers):
        arguments = (Value * len(numbers))(*(
            Value(0, Number(i=n)) if isinstance(n, int) else Value(1, Number(f=n))
            for n in numbers))
        results = (Value * self.result_count.value)()
        checked(library.rpn_program_run, self.handle, arguments, c.c_size_t(len(numbers)), results,
                self.result_count)
        return [r.number.f if r.type else r.number.i for r in results]

    def map(self, rows):
        """Gives a column for each result, and the text of the error if there is one."""
        def describe(columns):
            return (Array * len(columns))(*(
                Array(c.addressof(column), 8, 2 if column._type_ is c.c_int64 else 0)
                for column in columns)), c.c_size_t(len(columns))

        inputs = [((c.c_int64 if isinstance(column[0], int) else c.c_double) * len(rows))(*column)
                  for column in zip(*rows)]
        outputs = [((c.c_double if result.type else c.c_int64) * len(rows))()
                   for result in self.results[:self.result_count.value]]
        try:
            checked(library.rpn_program_map, self.handle, c.c_size_t(len(rows)), *describe(inputs),
                    *describe(outputs), 1)
        except Error as error:
            return outputs, str(error)
        return outputs, None
