"""evaluate(), which is called the way numexpr's is."""

import sys
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from . import _arrays, _core, _reductions
from ._errors import Error, RejectedRow, whole_formula_error
from ._formula import Formula
from ._program import Settings, build
from ._scopes import look_up
from ._translate import Translation

parse = lru_cache(maxsize=256)(Formula)


class Kernel:
    """A formula for one combination of dtypes."""

    def __init__(self, formula: Formula, kinds: _arrays.Kinds,
                 uint64_names: tuple[str, ...] = ()) -> None:
        translation = Translation(formula, kinds, uint64_names)
        self.program = build(translation.source,
                             Settings(translation.params, "infix", overflow="wrap"),
                             _core.Warnings.off, has_status=bool(translation.checks))
        self.text = formula.text
        self.reasons = [check.reason for check in translation.checks]
        self.dtype = translation.dtype
        # Kernels do not write uint64.
        self.outputs = (np.dtype(np.int64) if self.dtype == np.uint64 else self.dtype,)
        self.is_direct = not formula.reduction and self.outputs[0] == self.dtype
        self.checks_sign = formula.reduction in ("sum", "prod") and (
            self.dtype == np.uint64 or translation.is_from_uint64)

    def explain(self, error: Error | RejectedRow) -> Error:
        """Blames the formula, for the caller has never seen its translation."""
        if isinstance(error, RejectedRow):
            reason = self.reasons[error.status - 1]
            return whole_formula_error(reason, self.text, "NotAnInt", error.row)
        return whole_formula_error(error.message, self.text, error.name, error.row)

    def elements(self, values: list[Any]) -> Any:
        """The formula without its reduction."""
        try:
            return self.program.map(values, self.outputs)[0].astype(self.dtype, copy=False)
        except (Error, RejectedRow) as error:
            raise self.explain(error) from None

    def sum(self, values: list[Any]) -> Any:
        try:
            return _reductions.add_up(self.program.sum(values), self.dtype)
        except (Error, RejectedRow) as error:
            raise self.explain(error) from None


specialize = lru_cache(maxsize=256)(Kernel)


def prepare(formula: Formula, values: list[Any]) -> tuple[Kernel, list[Any]]:
    """The values made plain, and their kernel."""
    values = [value if isinstance(value, (int, float, complex)) else np.asanyarray(value)
              for value in values]
    plain, kinds = _arrays.convert(formula.names, values)
    uint64_names = tuple(name for name, value in zip(formula.names, values)
                         if isinstance(value, np.ndarray) and value.dtype.kind == "u"
                         and value.itemsize == 8)
    return specialize(formula, kinds, uint64_names), plain


def run_indirectly(formula: Formula, kernel: Kernel, values: list[Any]) -> Any:
    if not formula.reduction:
        return kernel.elements(values)
    if formula.reduction == "sum" and formula.axis is None:
        total = kernel.sum(values)
        if not (kernel.checks_sign and _reductions.has_top_bit(total)):
            return total
    return _reductions.reduce(formula, kernel.elements(values), kernel.checks_sign)


def evaluate_block(text: str, *blocks: Any) -> Any:
    kernel, values = prepare(parse(text), list(blocks))
    return kernel.elements(values)


def evaluate_lazily(formula: Formula, values: list[Any], out: Any) -> Any:
    lazy = _arrays.map_lazily(partial(evaluate_block, formula.text), values, out)
    if not formula.reduction:
        return lazy
    kernel, _ = prepare(formula, [np.empty(0, value.dtype) if _arrays.is_lazy(value) else value
                                  for value in values])
    return _reductions.reduce(formula, lazy, kernel.checks_sign)


def evaluate(ex: str, local_dict: Mapping[str, Any] | None = None,
             global_dict: Mapping[str, Any] | None = None, out: Any = None) -> Any:
    """Evaluates a formula in numexpr's dialect, element by element.

    Names come from `local_dict` and then `global_dict`, which default to the caller's. `out` is an
    array to fill; it may be one of the inputs.
    """
    formula = parse(ex)
    if local_dict is None:
        values = look_up(formula.names, sys._getframe(1), global_dict)
    else:
        values = []
        for name in formula.names:
            if name in local_dict:
                values.append(local_dict[name])
            else:
                outer = sys._getframe(1).f_globals if global_dict is None else global_dict
                values.append(outer[name])
    kinds = _core.kinds_of(values)
    if kinds is not None:
        kernel = specialize(formula, kinds)
    elif any(map(_arrays.is_lazy, values)):
        return evaluate_lazily(formula, values, out)
    else:
        kernel, values = prepare(formula, values)
    if kernel.is_direct:
        outputs = kernel.outputs if out is None else (_arrays.check_out(out, kernel.dtype),)
        try:
            return kernel.program.map(values, outputs)[0]
        except (Error, RejectedRow) as error:
            raise kernel.explain(error) from None
    result = run_indirectly(formula, kernel, values)
    if out is None:
        return np.asarray(result)
    np.copyto(_arrays.check_out(out, result.dtype), result)
    return out
