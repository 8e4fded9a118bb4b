"""A program as a C function, for callers that do not go through Python."""

import ctypes
from typing import Any

from rpnjit import _core
from rpnjit._errors import Error
from rpnjit._program.externs import Externs, c_type_of
from rpnjit._settings import Settings, Source

UNARY_INTEGRAND = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double, ctypes.c_void_p)
INTEGRAND = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int, ctypes.POINTER(ctypes.c_double),
                             ctypes.c_void_p)


def build_for_pointers(text: Source, settings: Settings, externs: Externs) -> _core.Program:
    for name in externs.in_python:
        raise TypeError(f"the program calls '{name}' through Python, and so is no C function; "
                        "supply a ctypes function of doubles")
    return _core.Program(text, settings.options(functions=externs.hosted), is_for_pointers=True)


def c_function(text: Source, settings: Settings, externs: Externs) -> Any:
    core = build_for_pointers(text, settings, externs)
    params, results = core.params(), core.results()
    for variable in params + results:
        if c_type_of(variable) is None:
            raise TypeError(f"'{variable.name or 'result'}' is complex, which ctypes cannot pass; "
                            "use its real and imaginary parts")
    numbers = [c_type_of(result) for result in results if not result.is_array]
    types: list[Any] = []
    for variable in params + [result for result in results if result.is_array]:
        own = c_type_of(variable)
        types += [ctypes.POINTER(own), ctypes.c_int64] if variable.is_array else [own]
    if len(numbers) > 1:
        types += map(ctypes.POINTER, numbers)
    result = numbers[0] if len(numbers) == 1 else None
    function: Any = ctypes.CFUNCTYPE(result, *types)(core.code_address())
    function.owners = core, externs
    return function


def integrand(text: Source, settings: Settings, externs: Externs) -> Any:
    import scipy

    core = build_for_pointers(text, settings, externs)
    params, results = core.params(), core.results()
    if (not params or len(results) != 1
            or any(each.is_array or each.dtype.kind != "f" for each in params)
            or results[0].is_array or results[0].dtype.kind == "c"):
        raise TypeError("an integrand takes one or more floats, and gives one real number")
    function: Any = (UNARY_INTEGRAND(_core.UNARY_INTEGRAND_ADDRESS) if len(params) == 1
                     else INTEGRAND(_core.INTEGRAND_ADDRESS))
    function.owners = core, externs
    return scipy.LowLevelCallable(function, ctypes.c_void_p(core.address()))


def take_pointer_error() -> Error | None:
    """Returns and clears the Error of this thread's latest failed call through a C pointer.

    The functions from Program.pointer() and Program.low_level_callable() cannot raise. On an error
    they give NaN, or 0 for an int. Returns None if no such call has failed since the last time.
    """
    try:
        _core.rethrow_pointer_error()
    except Error as error:
        return error
    return None
