"""The dtypes of results, by the rules of NumPy 1, whichever NumPy is installed.

A sample is a small array, or a scalar, that stands for an operand. An array counts by its dtype. A
scalar counts by its value, so float32 * 2.0 is float32 and uint8 + 300 is uint16, unless it is of a
higher category than every array (bool < integer < float or complex), as in uint8 * 2.0.

We ask NumPy only about dtypes, and to compute on operands of one dtype, where its versions agree.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

CATEGORIES = {"b": 0, "i": 1, "u": 1, "f": 2, "c": 2}
INTEGERS = tuple(map(np.dtype, "int8 uint8 int16 uint16 int32 uint32 int64 uint64".split()))
FLOATS = tuple(map(np.dtype, "float16 float32 float64 complex64 complex128".split()))
DOUBLE = np.dtype(np.float64)
BITS = (np.dtype(bool), *INTEGERS)

# These compute in the common dtype of their operands.
PROMOTING = {np.add, np.subtract, np.multiply, np.negative, np.positive, np.absolute, np.sign,
             np.minimum, np.maximum, np.fmin, np.fmax}
# Each of these computes in the first of its candidates that holds every operand. The candidates of
# any other function are FLOATS.
CANDIDATES: dict[Any, tuple[Any, ...]] = {
    **dict.fromkeys([np.bitwise_and, np.bitwise_or, np.bitwise_xor, np.invert], BITS),
    **dict.fromkeys([np.left_shift, np.right_shift], INTEGERS),
    **dict.fromkeys([np.remainder, np.floor_divide, np.fmod, np.power], INTEGERS + FLOATS),
}


def goes_by_value(samples: Sequence[Any]) -> bool:
    arrays = [CATEGORIES[each.dtype.kind] for each in samples if each.ndim != 0]
    return bool(arrays) and all(CATEGORIES[each.dtype.kind] <= max(arrays) for each in samples)


def effective_dtype(sample: Any, beside: Any, by_value: bool) -> Any:
    """The dtype by which a sample counts when it meets the dtype `beside`. By value, a non-negative
    integer is unsigned, unless `beside` is signed and the signed dtype of the same size holds
    it."""
    if sample.ndim != 0 or not by_value:
        return sample.dtype
    least = np.min_scalar_type(sample)
    if least.kind == "u" and beside.kind in "ifc" and int(sample) < 2 ** (8 * least.itemsize - 1):
        return np.dtype(f"i{least.itemsize}")
    return least


def common_dtype(samples: Sequence[Any]) -> Any:
    """The dtype to which one or two samples promote."""
    a, b, by_value = samples[0], samples[-1], goes_by_value(samples)
    return np.promote_types(effective_dtype(a, b.dtype, by_value),
                            effective_dtype(b, a.dtype, by_value))


def working_dtype(function: Any, samples: Sequence[Any]) -> Any:
    if function in PROMOTING:
        return common_dtype(samples)
    if function is np.true_divide and all(each.dtype.kind in "biu" for each in samples):
        return np.dtype(np.float64)
    if (function is np.power and samples[0].dtype == bool and samples[1].ndim == 0
            and samples[1].dtype.kind in "biu" and samples[1] == 2):
        return np.dtype(np.int8)  # NumPy calls square() for this.
    by_value = goes_by_value(samples)
    for dtype in CANDIDATES.get(function, FLOATS):
        if all(np.can_cast(effective_dtype(each, dtype, by_value), dtype) for each in samples):
            return dtype
    raise TypeError(f"{function.__name__} is not supported for "
                    + " and ".join(str(each.dtype) for each in samples))


def compute(function: Any, samples: Sequence[Any]) -> Any:
    if function is np.where:
        dtype = common_dtype(samples[1:])
        return np.where(samples[0], *(each.astype(dtype) for each in samples[1:]))
    dtype = working_dtype(function, samples)
    return function(*(each.astype(dtype) for each in samples))


@lru_cache(maxsize=1024)
def compute_on_arrays(function: Any, *dtypes: Any) -> Any:
    return compute(function, [np.ones(1, dtype) for dtype in dtypes])


def apply(function: Any, *operands: Any) -> Any:
    """The sample for the result of a ufunc, or of where()."""
    samples = [np.asarray(operand) for operand in operands]
    numbers = samples[function is np.where:]
    # Beside an array of doubles, no scalar's value counts.
    if all(each.ndim for each in samples) or any(each.ndim and each.dtype == DOUBLE
                                                 for each in numbers):
        return compute_on_arrays(function, *[each.dtype for each in samples])
    return compute(function, samples)
