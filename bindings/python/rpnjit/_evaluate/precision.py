"""The terms for evaluate()'s constants and variables, and the precision of an operation on terms.

An operation is in single precision if some operand is, and each other operand is too, or is weak,
or is an integer that NumPy would not widen float32 for. Python's own numbers are *weak*: NumPy
rounds them to float32. NumPy's float64 scalars are not weak, nor is a number beyond the range of
float32.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data.arrays import SINGLE
from rpnjit._evaluate.promotion import common_dtype
from rpnjit._translate.graph import Expression, GraphBuilder
from rpnjit._translate.terms import Term, Type, inexact

LEAST_NORMAL_FLOAT32 = float(np.finfo(np.float32).tiny)
# The least number that rounds to an infinite float32.
BEYOND_FLOAT32 = float.fromhex("0x1.ffffffp127")


def is_in_range_of_float32(number: float | complex) -> bool:
    size = max(abs(number.real), abs(number.imag))
    return not (0 < size < LEAST_NORMAL_FLOAT32 or BEYOND_FLOAT32 <= size < np.inf)


def constant(graph: GraphBuilder, number: Any) -> Term:
    if isinstance(number, int) and -(2**63) <= number < 2**63:
        own = (Type.BOOL if isinstance(number, bool) else
               Type.INT32 if -(2**31) <= number < 2**31 else Type.INT64)
        return Term(graph.literal(number), own, number, is_constant=True, is_weak=True)
    number = number if isinstance(number, complex) else float(number)
    return Term(graph.literal(number), inexact(isinstance(number, complex), False), number,
                is_constant=True, is_weak=is_in_range_of_float32(number))


def type_of(dtype: Any, whole: Type, is_single: bool) -> Type:
    """The Type for a dtype: BOOL, `whole` for an integer, or else a float or complex type of the
    given precision."""
    if dtype.kind in "cf":
        return inexact(dtype.kind == "c", is_single)
    return Type.BOOL if dtype.kind == "b" else whole


@lru_cache(maxsize=256)
def type_and_sample(kind: _core.Kind, heeds_scalars: bool) -> tuple[Type, Any]:
    """With `heeds_scalars`, a np.float64 or np.complex128 scalar promotes by its dtype, as an array
    does, rather than by its value."""
    dtype = kind.dtype
    is_like_array = kind.sample is None or (
        heeds_scalars and not kind.is_weak and dtype in (np.float64, np.complex128))
    whole = Type.INT32 if np.can_cast(dtype, np.int32) else Type.INT64
    return (type_of(dtype, whole, dtype in SINGLE.values()),
            np.ones(1, dtype) if is_like_array else dtype.type(kind.sample))


def variable(value: Expression, kind: _core.Kind, heeds_scalars: bool) -> Term:
    return Term(value, *type_and_sample(kind, heeds_scalars), is_weak=kind.is_weak)


def meet_in_single(terms: Sequence[Term]) -> bool:
    """Whether an operation on these terms is in single precision."""
    if not any([term.type.is_single for term in terms]) or not all(
            term.type.is_single or term.is_weak or term.type.is_whole for term in terms):
        return False
    # A weak float counts as 1.0. NumPy 1 would widen float32 for one of 3.4e38 or more, but the
    # largest float32 is a common marker for missing data.
    samples = [np.asarray(1.0 if term.is_weak and not term.type.is_whole else term.sample)
               for term in terms]
    if all(each.ndim == 0 for each in samples):
        return True
    single = next(np.asarray(term.sample) for term in terms if term.type.is_single)
    return all(common_dtype([single, each]) in SINGLE.values() for each in samples)
