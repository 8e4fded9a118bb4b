"""evaluate(), which is called the way numexpr's is."""

import math
import sys
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from . import _arrays, _core
from ._errors import Error
from ._program import Settings, build
from ._translate import REASONS, Formula, Translation

parse = lru_cache(maxsize=256)(Formula)


class Kernel:
    """A formula for one combination of dtypes."""

    def __init__(self, formula: Formula, kinds: _arrays.Kinds) -> None:
        translation = Translation(formula, kinds)
        self.program = build(translation.source,
                             Settings(translation.params, "infix", overflow="wrap"))
        self.dtype = translation.dtype
        # Kernels do not write uint64.
        self.outputs = (np.dtype(np.int64) if self.dtype == np.uint64 else self.dtype,)
        self.is_direct = not formula.reduction and self.outputs[0] == self.dtype


specialize = lru_cache(maxsize=256)(Kernel)


def total(kernel: Kernel, values: list[Any]) -> Any:
    parts = kernel.program.sum(values)
    if kernel.dtype.kind != "f":
        return np.sum(parts, dtype=np.int64).astype(kernel.dtype)
    return kernel.dtype.type(math.fsum(parts) if np.all(np.isfinite(parts)) else sum(parts))


def run_indirectly(formula: Formula, kernel: Kernel, values: list[Any], out: Any) -> Any:
    if formula.reduction == "sum" and formula.axis is None:
        result = total(kernel, values)
    else:
        result = kernel.program.map(values, kernel.outputs)[0].astype(kernel.dtype, copy=False)
        if formula.reduction:
            result = getattr(np, formula.reduction)(result, axis=formula.axis)
        if formula.reduction in ("min", "max") and np.isnan(result).any():
            raise Error(f"error: {formula.reduction} over NaN is ambiguous, for numexpr and NumPy "
                        "disagree; replace it with where(isnan(a), ...)", "Unsupported")
    if out is None:
        return np.asarray(result)
    np.copyto(_arrays.check_out(out, result.dtype), result)
    return out


def explain(error: Error, formula: Formula) -> Error:
    """The error's own place is in the translation, which the caller has never seen."""
    if error.name == "Unsupported":
        return error
    cause = (REASONS[error.line] if error.name == "NotAnInt"
             else str(error).split("error: ")[1].splitlines()[0])
    return Error(f"error: {cause}\n{formula.text}\n^{'~' * (len(formula.text) - 1)}", error.name,
                 row=error.row)


def evaluate_block(text: str, *blocks: Any) -> Any:
    """The formula without its reduction."""
    formula = parse(text)
    values, kinds = _arrays.convert(formula.names, list(blocks))
    kernel = specialize(formula, kinds)
    try:
        return kernel.program.map(values, kernel.outputs)[0].astype(kernel.dtype, copy=False)
    except Error as error:
        raise explain(error, formula) from None


def evaluate(ex: str, local_dict: Mapping[str, Any] | None = None,
             global_dict: Mapping[str, Any] | None = None, out: Any = None) -> Any:
    """Evaluates a formula in numexpr's dialect, element by element.

    Names come from `local_dict` and then `global_dict`, which default to the caller's. `out` is an
    array to fill; it may be one of the inputs.
    """
    formula = parse(ex)
    if local_dict is None:
        local_dict = sys._getframe(1).f_locals
    values = []
    for name in formula.names:
        if name in local_dict:
            values.append(local_dict[name])
        else:
            outer = sys._getframe(1).f_globals if global_dict is None else global_dict
            values.append(outer[name])
    kinds = _core.kinds_of(values)
    if kinds is None:
        if any(map(_arrays.is_lazy, values)):
            lazy = _arrays.map_lazily(partial(evaluate_block, ex), values, out)
            if formula.reduction:
                return getattr(lazy, formula.reduction)(axis=formula.axis)
            return lazy
        values, kinds = _arrays.convert(formula.names, values)
    kernel = specialize(formula, kinds)
    try:
        if not kernel.is_direct:
            return run_indirectly(formula, kernel, values, out)
        return kernel.program.map(
            values, kernel.outputs if out is None else (_arrays.check_out(out, kernel.dtype),))[0]
    except Error as error:
        raise explain(error, formula) from None
