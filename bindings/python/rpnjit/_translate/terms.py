"""The values of a formula as it is translated, and the precision of an operation on them.

An operation is in single precision if an operand is, and the others are weak or are integers that
NumPy would not widen it for. Weak are Python's own numbers, which NumPy rounds to float32. NumPy's
float64 scalars are not, nor is a number beyond the range of float32.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data.arrays import SINGLE
from rpnjit._evaluate.promotion import common_dtype
from rpnjit._translate.operations import literal

# numexpr's kinds, each wider than the one before.
BOOL, INT32, INT64, FLOAT, COMPLEX = range(5)
FLOAT32 = np.finfo(np.float32)
# The least number that rounds to an infinite float32.
BEYOND_FLOAT32 = float.fromhex("0x1.ffffffp127")


@dataclass
class Term:
    code: str
    kind: int
    sample: Any
    # Numbers alone are combined by Python, as in numexpr; `sample` is then the value.
    is_constant: bool = False
    # Only for an integer made from uint64: the code for whether it has overflowed on the way.
    overflowed: str | None = None
    # The code is a float32 or a complex64.
    is_single: bool = False
    is_weak: bool = False

    @property
    def type(self) -> str:
        """That of the code, in RPN."""
        if self.kind == COMPLEX:
            return "complex64" if self.is_single else "complex"
        return "int" if self.kind < FLOAT else "float32" if self.is_single else "float"

    def in_precision(self, single: bool) -> "Term":
        """An integer is left to take the precision of what it meets."""
        if self.kind < FLOAT or self.is_single == single:
            return self
        converted = replace(self, is_single=single)
        if converted.type == "complex":
            converted.code = f"complex(float(real({self.code})), float(imag({self.code})))"
        else:
            converted.code = f"{converted.type}({self.code})"
        return converted


def is_in_range_of_float32(number: float | complex) -> bool:
    size = max(abs(number.real), abs(number.imag))
    return not (0 < size < float(FLOAT32.tiny) or BEYOND_FLOAT32 <= size < np.inf)


def constant(value: Any) -> Term:
    if isinstance(value, complex):
        return Term(literal(value), COMPLEX, value, True, is_weak=is_in_range_of_float32(value))
    if isinstance(value, float) or not -(2**63) <= value < 2**63:
        return Term(literal(float(value)), FLOAT, float(value), True,
                    is_weak=is_in_range_of_float32(float(value)))
    kind = BOOL if isinstance(value, bool) else INT32 if -(2**31) <= value < 2**31 else INT64
    return Term(literal(value), kind, value, True, is_weak=True)


def kind_of(dtype: Any, integer: int) -> int:
    return {"c": COMPLEX, "f": FLOAT, "b": BOOL}.get(dtype.kind, integer)


def variable(name: str, kind: _core.Kind, heeds_scalars: bool) -> Term:
    """With `heeds_scalars`, a double of NumPy's own counts by its dtype, as an array does."""
    dtype = kind.dtype
    is_like_array = kind.sample is None or (
        heeds_scalars and not kind.is_weak and dtype in (np.float64, np.complex128))
    return Term(name, kind_of(dtype, INT32 if np.can_cast(dtype, np.int32) else INT64),
                np.ones(1, dtype) if is_like_array else dtype.type(kind.sample),
                is_single=dtype in SINGLE.values(), is_weak=kind.is_weak)


def meet_in_single(operands: Sequence[Term]) -> bool:
    """Whether an operation on these is in single precision."""
    if not any(term.is_single for term in operands) or not all(
            term.is_single or term.is_weak or term.kind < FLOAT for term in operands):
        return False
    # NumPy 1 takes a float for too large from 3.4e38 on, which is the usual mark for no data.
    samples = [np.asarray(1.0 if term.is_weak and term.kind >= FLOAT else term.sample)
               for term in operands]
    if all(each.ndim == 0 for each in samples):
        return True
    single = next(np.asarray(term.sample) for term in operands if term.is_single)
    return all(common_dtype([single, each]) in SINGLE.values() for each in samples)
