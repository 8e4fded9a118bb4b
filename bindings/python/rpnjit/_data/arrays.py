"""Turning what users pass into the scalars and plain arrays that _core takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rpnjit import _core

Kinds = tuple[_core.Kind, ...]
# The single-precision dtype for each `dtype.kind`.
SINGLE: dict[str, Any] = {"f": np.dtype(np.float32), "c": np.dtype(np.complex64)}


def axes_of(axis: Any, rank: int) -> tuple[int, ...]:
    """The non-negative axes that NumPy's `axis` argument selects. NumPy refuses a bad one."""
    np.zeros((1,) * rank).sum(axis=axis)
    if axis is None or rank == 0:
        return tuple(range(rank))
    return tuple(each % rank for each in (axis if isinstance(axis, tuple) else (axis,)))


def plain(name: str, value: Any) -> Any:
    if isinstance(value, (int, float, complex)):
        return value
    array = np.asarray(value)
    kind = array.dtype.kind
    if kind not in "cfiub" or array.dtype.itemsize > (16 if kind == "c" else 8):
        raise TypeError(f"'{name}' has the dtype {array.dtype}; only booleans, real numbers of up "
                        "to 64 bits and complex numbers of up to 128 are supported")
    if kind == "f" and array.dtype.itemsize == 2:
        array = array.astype(np.float32)
    if array.ndim == 0:
        return array[()] if kind in "cf" else array.item()
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.dtype == np.uint64:
        if array.size != 0 and array.max() >= 2**63:
            raise TypeError(f"'{name}' is a uint64 array with values beyond int64")
        return array.view(np.int64)
    return array


def convert(names: Sequence[str], values: list[Any],
            on_large_int: Callable[[str, int], None] | None = None) -> tuple[list[Any], Kinds]:
    """Gives the values as scalars and plain arrays, and their kinds.

    An int beyond int64 becomes a float, and is reported to `on_large_int`.
    """
    converted = [plain(name, value) for name, value in zip(names, values)]
    for i, value in enumerate(converted):
        if isinstance(value, int) and not -(2**63) <= value < 2**63:
            converted[i] = float(value)
            if on_large_int:
                on_large_int(names[i], value)
    kinds = _core.kinds_of(converted)
    assert kinds is not None
    return converted, kinds


@dataclass(frozen=True, eq=False)
class Whole:
    """Wraps the value of an array parameter, so that it is not broadcast or cut into blocks."""

    array: Any
    # What scalar_like() gave for the caller's value.
    scalar: Any = 0


def scalar_like(value: Any) -> Any:
    """A scalar that stands for an array parameter's value when the results' dtype is chosen. It
    widens float32 only if the value is in double precision."""
    if isinstance(value, Whole):
        return value.scalar
    return np.float64(0) if np.asarray(value).dtype in (np.float64, np.complex128) else 0


def whole(param: _core.Variable, value: Any) -> Any:
    """Converts `value` to a contiguous vector of the parameter's dtype, copying only if need be."""
    if isinstance(value, Whole):
        return value.array
    array = np.asarray(plain(param.name, value))
    if array.ndim != 1:
        raise TypeError(f"'{param.name}' is an array parameter, and needs one dimension, not "
                        f"{array.ndim}")
    if array.size != 0 and not np.can_cast(array.dtype, param.dtype, "same_kind"):
        raise TypeError(f"'{param.name}' holds {param.dtype}, but the call gives {array.dtype}")
    return np.ascontiguousarray(array, param.dtype)


def check_out(out: Any, dtype: Any) -> Any:
    """Checks that `out` can hold a result of `dtype`, and returns it. Floats may be rounded to fit,
    but integers are never truncated."""
    if not isinstance(out, np.ndarray) or isinstance(out, np.ma.MaskedArray):
        raise TypeError(f"out must be a plain NumPy array, not {type(out).__name__}")
    if out.dtype != dtype and not np.can_cast(dtype, out.dtype,
                                              "same_kind" if out.dtype.kind in "cf" else "safe"):
        raise TypeError(f"out has the dtype {out.dtype}, which cannot hold a result of {dtype}")
    if out.dtype == np.float16:
        raise TypeError("out cannot be float16; fill a float32 array, and convert that")
    return out
