"""The six types in which numexpr computes."""

from enum import IntEnum
from typing import Any

import numpy as np

STRINGS = ("rpnjit.numexpr does not compute on strings; compare them with NumPy, and pass the "
           "result as an array of booleans")


class Kind(IntEnum):
    """Each is wider than the one before."""

    BOOL, INT, LONG, FLOAT, DOUBLE, COMPLEX = range(6)

    @property
    def dtype(self) -> Any:
        return DTYPES[self]

    @property
    def letter(self) -> str:
        return "bilfdc"[self]

    @property
    def rpn_type(self) -> str:
        return ("int", "int", "int", "float32", "float", "complex")[self]

    @property
    def python_type(self) -> type:
        """What names it in a signature, where `float` stands for float32."""
        return (bool, np.int32, np.int64, float, np.float64, complex)[self]

    @property
    def is_integer(self) -> bool:
        return self in (Kind.INT, Kind.LONG)


DTYPES = tuple(map(np.dtype, "bool int32 int64 float32 float64 complex128".split()))
SIGNATURE_KINDS: dict[type, Kind] = {
    **{kind.python_type: kind for kind in Kind},
    int: Kind.LONG, np.bool_: Kind.BOOL, np.float32: Kind.FLOAT, np.complex128: Kind.COMPLEX}


def kind_of_dtype(dtype: Any) -> Kind:
    if dtype.kind in "iu":
        return Kind.INT if np.can_cast(dtype, np.int32) else Kind.LONG
    if dtype.kind == "f":
        return Kind.FLOAT if dtype.itemsize <= 4 else Kind.DOUBLE
    if dtype.kind in "bc":
        return Kind.BOOL if dtype.kind == "b" else Kind.COMPLEX
    if dtype.kind == "S":
        raise NotImplementedError(STRINGS)
    # pandas looks for the first two words.
    raise ValueError(f"unknown type {dtype.name}; only booleans and numbers are supported")


def kind_of_constant(value: Any) -> Kind:
    """An int of Python's is as narrow as its value allows."""
    if type(value) is int:
        return Kind.INT if -(2**31) <= value < 2**31 else Kind.LONG
    return kind_of_dtype(np.asarray(value).dtype)
