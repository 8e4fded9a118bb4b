"""The sum, mean, prod, min or max around a formula of evaluate()."""

from typing import Any

import numpy as np

from rpnjit._data import lazy
from rpnjit._errors import whole_formula_error
from rpnjit._evaluate.formula import Formula
from rpnjit._evaluate.uint64 import NEAR_OVERFLOW

BEYOND_INT64 = "a result from uint64 does not fit int64; convert an input to float"
NEGATIVE_SUM = ("the sum is negative, and does not fit uint64, NumPy's dtype for it; convert an "
                "input to a signed type")


def has_top_bit(totals: Any) -> Any:
    return totals.astype(np.int64) < 0


def check_totals(totals: Any, estimates: Any, text: str) -> Any:
    """Raises if a total has wrapped to the wrong sign. `estimates` are the same totals, computed in
    floats."""
    is_unsigned = totals.dtype == np.uint64
    is_beyond = estimates < 0 if is_unsigned else abs(estimates) > NEAR_OVERFLOW
    if np.any(has_top_bit(totals) & is_beyond):
        raise whole_formula_error(NEGATIVE_SUM if is_unsigned else BEYOND_INT64, text, "NotAnInt")
    return totals


def reduce(formula: Formula, elements: Any, checks_sign: bool) -> Any:
    """Reduces the computed elements with NumPy or Dask. A kernel does the reduction itself, except
    over Dask arrays, with inputs beyond int64, and where a total of unsigned integers may have
    overflowed."""
    totals = getattr(elements, formula.reduction)(axis=formula.axis)
    is_lazy = lazy.is_lazy(elements)
    if checks_sign and (is_lazy or has_top_bit(totals).any()):
        with np.errstate(all="ignore"):
            estimates = getattr(elements.astype(np.int64), formula.reduction)(axis=formula.axis,
                                                                              dtype=float)
        if is_lazy:
            return totals.map_blocks(check_totals, estimates, formula.text, dtype=totals.dtype)
        check_totals(totals, estimates, formula.text)
    return totals
