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
from ._stages import Stages
from ._translate import Translation

parse = lru_cache(maxsize=256)(Formula)


def storable(dtype: Any) -> Any:
    """Kernels do not write uint64."""
    return np.dtype(np.int64) if dtype == np.uint64 else dtype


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
        self.outputs = (storable(self.dtype),)
        self.is_direct = not formula.reduction and self.outputs[0] == self.dtype
        self.checks_sign = formula.reduction in ("sum", "prod") and (
            self.dtype == np.uint64 or translation.is_from_uint64)
        if formula.reduction:
            self.reduction = _core.Reduction[formula.reduction]
            self.axes_for = lru_cache(partial(_reductions.axes_of, formula.axis))
            self.total_dtype = getattr(np.ones(1, self.dtype), formula.reduction)().dtype
            self.stored_dtype = storable(self.total_dtype)
            is_extreme = formula.reduction in ("min", "max") and self.dtype.kind == "f"
            self.check = partial(_reductions.refuse_nan, formula.reduction) if is_extreme else None

    def add_shortcut(self, formula: Formula, kinds: _arrays.Kinds) -> None:
        """Unless the result needs more work in Python."""
        if self.is_direct:
            formula.shortcuts.add(kinds, self.program, self.dtype, None, None, None)
        elif formula.reduction and not self.checks_sign and self.stored_dtype is self.total_dtype:
            formula.shortcuts.add(kinds, self.program, self.total_dtype, self.reduction,
                                  self.axes_for, self.check)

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

    def totals(self, values: list[Any]) -> Any:
        try:
            totals, = self.program.reduce(values, self.reduction, self.axes_for,
                                          (self.stored_dtype,))
        except (Error, RejectedRow) as error:
            raise self.explain(error) from None
        return totals if self.stored_dtype is self.total_dtype else totals.astype(self.total_dtype)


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
    totals = kernel.totals(values)
    if kernel.check:
        kernel.check(totals)
    if kernel.checks_sign and _reductions.has_top_bit(totals).any():
        return _reductions.reduce(formula, kernel.elements(values), kernel.checks_sign)
    return totals


def evaluate_block(text: str, *blocks: Any) -> Any:
    kernel, values = prepare(parse(text), list(blocks))
    return kernel.elements(values)


def evaluate_lazily(formula: Formula, values: list[Any], out: Any) -> Any:
    lazy = _arrays.map_lazily(partial(evaluate_block, formula.own_text()), values, out)
    if not formula.reduction:
        return lazy
    kernel, _ = prepare(formula, [np.empty(0, value.dtype) if _arrays.is_lazy(value) else value
                                  for value in values])
    return _reductions.reduce(formula, lazy, kernel.checks_sign)


def run(formula: Formula, values: list[Any], out: Any) -> Any:
    """Of a formula without stages."""
    kinds = _core.kinds_of(values)
    if kinds is not None:
        kernel = specialize(formula, kinds)
        if out is None:
            kernel.add_shortcut(formula, kinds)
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


def run_stage(formula: Formula, values: list[Any], out: Any) -> Any:
    result = formula.shortcuts.run(values) if out is None else None
    return run(formula, values, out) if result is None else result


stages_of = lru_cache(maxsize=256)(partial(Stages, runner=run_stage))


def evaluate(ex: str, local_dict: Mapping[str, Any] | None = None,
             global_dict: Mapping[str, Any] | None = None, out: Any = None) -> Any:
    """Evaluates a formula in numexpr's dialect, element by element.

    Aggregates such as mean(x, axis=0, keepdims=True), and slices, may stand anywhere in it.

    Names come from `local_dict` and then `global_dict`, which default to the caller's. `out` is an
    array to fill; it may be one of the inputs.
    """
    formula = parse(ex)
    if local_dict is None:
        values = look_up(formula.names, sys._getframe(1), global_dict)
        if out is None and (result := formula.shortcuts.run(values)) is not None:
            return result
    else:
        if out is None and (result := formula.shortcuts.run(local_dict)) is not None:
            return result
        values = []
        for name in formula.names:
            if name in local_dict:
                values.append(local_dict[name])
            else:
                outer = sys._getframe(1).f_globals if global_dict is None else global_dict
                values.append(outer[name])
    if formula.needs_stages:
        return stages_of(formula).run(values, out)
    return run(formula, values, out)
