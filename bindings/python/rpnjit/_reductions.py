"""The sum, prod, min or max around a formula of evaluate()."""

import math
from typing import Any

import numpy as np

from . import _arrays
from ._errors import Error, whole_formula_error
from ._formula import Formula
from ._translate import BEYOND_INT64, NEAR_OVERFLOW

NEGATIVE_SUM = ("the sum is negative, and does not fit uint64, NumPy's dtype for it; convert an "
                "input to a signed type")


def add_up(parts: list[Any], dtype: Any) -> Any:
    """The total of partial sums. Integers wrap, and floats overflow to infinity."""
    if dtype.kind == "c":
        part_dtype = np.finfo(dtype).dtype
        return dtype.type(complex(add_up([part.real for part in parts], part_dtype),
                                  add_up([part.imag for part in parts], part_dtype)))
    if dtype.kind != "f":
        return np.sum(parts, dtype=np.int64).astype(dtype)
    if not all(map(math.isfinite, parts)):
        return dtype.type(sum(part for part in parts if not math.isfinite(part)))
    try:
        total = math.fsum(parts)
    except OverflowError:
        total = math.fsum(part / 2.0**64 for part in parts) * 2.0**64
    with np.errstate(over="ignore"):
        return dtype.type(total)


def has_top_bit(totals: Any) -> Any:
    return totals.astype(np.int64) < 0


def check_totals(totals: Any, estimates: Any, text: str) -> Any:
    """Refuses those with the wrong sign. `estimates` are the same totals, computed in floats."""
    is_unsigned = totals.dtype == np.uint64
    is_beyond = estimates < 0 if is_unsigned else abs(estimates) > NEAR_OVERFLOW
    if np.any(has_top_bit(totals) & is_beyond):
        raise whole_formula_error(NEGATIVE_SUM if is_unsigned else BEYOND_INT64, text, "NotAnInt")
    return totals


def reduce(formula: Formula, elements: Any, checks_sign: bool) -> Any:
    """Of a NumPy or a Dask array."""
    totals = getattr(elements, formula.reduction)(axis=formula.axis)
    is_lazy = _arrays.is_lazy(elements)
    if checks_sign and (is_lazy or has_top_bit(totals).any()):
        with np.errstate(all="ignore"):
            estimates = getattr(elements.astype(np.int64), formula.reduction)(axis=formula.axis,
                                                                              dtype=float)
        if is_lazy:
            return totals.map_blocks(check_totals, estimates, formula.text, dtype=totals.dtype)
        check_totals(totals, estimates, formula.text)
    if formula.reduction in ("min", "max") and not is_lazy and np.isnan(totals).any():
        raise Error(f"error: {formula.reduction} over NaN is ambiguous, for numexpr and NumPy "
                    "disagree; replace it with where(isnan(a), ...)", "Unsupported")
    return totals
