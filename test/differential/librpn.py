"""Just enough of the C API, through ctypes."""

import ctypes as c

OPTIONS = ["syntax", "engine", "opt_level", "math", "wrap", "check_finite", "source_bytes", "nodes",
           "array_bytes", "call_depth", "steps", "array", "debug_info", "perf_map", "warnings",
           "precision"]
OUTPUTS = ["object", "assembly", "llvm", "c", "header", "ir", "postfix", "dot"]
MUPARSER = 4
AUTO, INTERPRETER, JIT, QUICK = 0, 1, 2, 3
STRICT, STANDARD, FAST = 0, 1, 2
# For each kind of number: its rpn_type, its rpn_element, the C type of a part, and how many it has.
TYPES = {"i": 0, "f": 1, "s": 4, "z": 6, "c": 8, "I": 2, "F": 3, "S": 5}
ELEMENTS = {"i": 2, "f": 0, "s": 1, "z": 10, "c": 11}
PART_TYPES = {"i": c.c_int64, "f": c.c_double, "s": c.c_float, "z": c.c_double, "c": c.c_float}
PART_COUNTS = {"i": 1, "f": 1, "s": 1, "z": 2, "c": 2}
PRINT = c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(c.c_char), c.c_size_t)
POLL = c.CFUNCTYPE(c.c_int, c.c_void_p)(lambda _: 0)

library = None
libc = c.CDLL(None)


class Number(c.Union):
    _fields_ = [("i", c.c_int64), ("f", c.c_double), ("elements", c.c_void_p)]


class Value(c.Structure):
    _fields_ = [("type", c.c_int), ("number", Number)]


class Array(c.Structure):
    _fields_ = [("data", c.c_void_p), ("stride", c.c_ssize_t), ("element", c.c_int)]


class Variable(c.Structure):
    _fields_ = [("name", c.c_char_p), ("type", c.c_int)]


class Error(Exception):
    pass


@c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(Value), c.POINTER(Value))
def give_argument(_, arguments, result):
    result[0] = arguments[0]
    return 0


def load(path):
    global library
    library = c.CDLL(str(path))
    library.rpn_options_create.restype = c.c_void_p
    library.rpn_error_text.restype = c.c_char_p
    library.rpn_program_params.restype = c.POINTER(Variable)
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
    if settings.pop("polls", False):
        library.rpn_options_set_poll(handle, POLL, None)
    for name, is_pure in settings.pop("identities", {}).items():
        library.rpn_options_add_function(handle, name.encode(), (c.c_int * 1)(TYPES["f"]),
                                         c.c_size_t(1), TYPES["f"], is_pure, give_argument, None)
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


def split(number, kind):
    return [number.real, number.imag][:PART_COUNTS[kind]]


def join(parts, kinds):
    """The numbers of these kinds whose parts these are."""
    parts = iter(parts)
    return [complex(next(parts), next(parts)) if kind in "zc" else next(parts) for kind in kinds]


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
        self.params = self.kinds_of(library.rpn_program_params)
        self.results = self.kinds_of(library.rpn_program_results)

    def __del__(self):
        library.rpn_program_destroy(self.handle)

    def kinds_of(self, query):
        count, kinds = c.c_size_t(), {number: kind for kind, number in TYPES.items()}
        variables = query(self.handle, c.byref(count))
        return "".join(kinds[variable.type] for variable in variables[:count.value])

    def run(self, numbers):
        values = [Value(TYPES[kind], Number(i=part) if kind == "i" else Number(f=part))
                  for number, kind in zip(numbers, self.params, strict=True)
                  for part in split(number, kind)]
        results = (Value * sum(PART_COUNTS[kind] for kind in self.results))()
        checked(library.rpn_program_run, self.handle, (Value * len(values))(*values),
                c.c_size_t(len(values)), results, c.c_size_t(len(results)))
        return join((r.number.f if r.type else r.number.i for r in results), self.results)

    def run_with_arrays(self, arguments):
        """Of real numbers and lists of them."""
        values, buffers = [], []
        for argument, kind in zip(arguments, self.params, strict=True):
            if kind.islower():
                numbers = [Number(i=argument) if kind == "i" else Number(f=argument)]
            else:
                buffers.append((PART_TYPES[kind.lower()] * len(argument))(*argument))
                numbers = [Number(elements=c.addressof(buffers[-1])), Number(i=len(argument))]
            values += [Value(TYPES[kind], number) for number in numbers]
        results = (Value * sum(1 + kind.isupper() for kind in self.results))()
        checked(library.rpn_program_run, self.handle, (Value * len(values))(*values),
                c.c_size_t(len(values)), results, c.c_size_t(len(results)))
        numbers, given = (result.number for result in results), []
        for kind, first in zip(self.results, numbers):
            if kind.islower():
                given.append(first.i if kind == "i" else first.f)
                continue
            elements = c.cast(first.elements, c.POINTER(PART_TYPES[kind.lower()]))
            given.append(elements[:next(numbers).i])
            libc.free(elements)
        return given

    def map(self, rows):
        """Gives a column for each result, and the text of the error if there is one."""
        def column(kind, numbers=()):
            return (PART_TYPES[kind] * (len(rows) * PART_COUNTS[kind]))(
                *(part for number in numbers for part in split(number, kind)))

        def describe(columns, kinds):
            return (Array * len(columns))(*(
                Array(c.addressof(parts), c.sizeof(parts) // len(rows), ELEMENTS[kind])
                for parts, kind in zip(columns, kinds))), c.c_size_t(len(columns))

        inputs = list(map(column, self.params, zip(*rows)))
        outputs, error = list(map(column, self.results)), None
        try:
            checked(library.rpn_program_map, self.handle, c.c_size_t(len(rows)),
                    *describe(inputs, self.params), *describe(outputs, self.results), 1)
        except Error as failure:
            error = str(failure)
        return [join(parts, kind * len(rows)) for parts, kind in zip(outputs, self.results)], error
