"""The functions that a program calls as `extern fn`: Python's, and C's by way of ctypes."""

import ctypes
import operator
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._settings import Settings, Source

Functions = Mapping[str, Callable[..., Any]]
# Converts what a Python function returns, by the `dtype.kind` of the declared result.
CONVERSIONS: dict[str, Callable[[Any], Any]] = {"f": float, "i": operator.index, "c": complex}
C_TYPES = {"float64": ctypes.c_double, "float32": ctypes.c_float, "int64": ctypes.c_int64}


def c_type_of(variable: _core.Variable) -> Any:
    """The ctypes type of a number or an array's elements. None if they are complex."""
    return C_TYPES.get(variable.dtype.name)


def call_and_convert(declared: _core.FunctionInfo, function: Callable[..., Any],
                     convert: Callable[[Any], Any], *arguments: Any) -> Any:
    result = function(*arguments)
    try:
        if convert is not complex and isinstance(result, np.complexfloating):
            raise TypeError
        return convert(result)
    except (TypeError, ValueError):
        raise TypeError(f"the extern fn '{declared.name}' must give one "
                        f"{declared.results[0].dtype}, but gave {result!r}") from None


class Externs:
    """A program's host functions. librpn only borrows them, so this must outlive the program."""

    def __init__(self, text: Source, settings: Settings, functions: Functions) -> None:
        self.functions = dict(functions)
        self.hosted: list[_core.HostFunction] = []
        # By name, the wrappers of the functions that are called through Python, with the GIL.
        self.in_python: dict[str, Callable[..., Any]] = {}
        for declared in _core.functions_in(text, settings.options()) if functions else ():
            if declared.is_extern and declared.name in functions:
                self.hosted.append(self.host(declared, functions[declared.name]))
            elif declared.name in functions:
                raise ValueError(f"the program defines '{declared.name}' itself; declare it as "
                                 "an extern fn, or leave it out of `functions`")

    def host(self, declared: _core.FunctionInfo, function: Any) -> _core.HostFunction:
        if not callable(function):
            raise TypeError(f"the function for '{declared.name}' must be callable, not "
                            f"{type(function).__name__}")
        # A Numba cfunc keeps its pointer in the attribute `ctypes`.
        pointer = function.ctypes if hasattr(function, "native_name") else function
        if isinstance(pointer, ctypes._CFuncPtr):  # type: ignore[attr-defined]
            if pointer.argtypes is None or len(pointer.argtypes) != len(declared.params):
                raise TypeError(f"the C function for '{declared.name}' must have its restype set, "
                                f"and {len(declared.params)} argtypes")
            types = {*pointer.argtypes, pointer.restype,
                     *map(c_type_of, declared.params + declared.results)}
            if types == {ctypes.c_double} and len(declared.params) <= _core.MOST_NATIVE_PARAMS:
                address = ctypes.cast(pointer, ctypes.c_void_p).value
                if not address:
                    raise ValueError(f"the pointer for '{declared.name}' is null")
                return _core.HostFunction.calling_native(declared, address)
            if pointer.restype is ctypes.c_int and declared.results[0].dtype.kind != "i":
                raise TypeError(f"the C function for '{declared.name}' gives an int by ctypes' "
                                "default; set its restype, or declare it with '-> int'")
        caller = partial(call_and_convert, declared, function,
                         CONVERSIONS[declared.results[0].dtype.kind])
        self.in_python[declared.name] = caller
        return _core.HostFunction.calling_python(declared, caller)
