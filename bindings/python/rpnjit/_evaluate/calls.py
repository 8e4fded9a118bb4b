"""evaluate(), which is called the way numexpr's is."""

import sys
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data import arrays, labelled, lazy
from rpnjit._data.scopes import look_up
from rpnjit._errors import Error, ProgramWarning, warn, whole_formula_error
from rpnjit._evaluate import reductions
from rpnjit._evaluate.formula import Formula, operator_of
from rpnjit._evaluate.gaps import WithGaps
from rpnjit._evaluate.policy import NumPyPolicy
from rpnjit._evaluate.stages import Stages
from rpnjit._evaluate.uint64 import BeyondInt64, WithinInt64

# The diagnostics that the policies' checks raise. Callers see them all as "NotAnInt".
REFUSED_ROWS = ("ResultTooWide", "NegativeIntPower", "BeyondInt64")
parse = lru_cache(maxsize=256)(Formula)


def storable(dtype: Any) -> Any:
    """The dtype in which a kernel stores a result of `dtype`. Kernels cannot write uint64."""
    return np.dtype(np.int64) if dtype == np.uint64 else dtype


class Kernel:
    """A formula compiled for one combination of argument kinds."""

    def __init__(self, formula: Formula, kinds: arrays.Kinds, uint64_names: tuple[str, ...] = (),
                 is_beyond_int64: bool = False, wide_dtype: Any = None) -> None:
        """`wide_dtype` is as for NumPyPolicy.run()."""
        self.key = formula, kinds, uint64_names, is_beyond_int64
        policy: NumPyPolicy
        if uint64_names:
            policy = (BeyondInt64 if is_beyond_int64 else WithinInt64)(formula, kinds, uint64_names)
        else:
            policy = (WithGaps if formula.gaps else NumPyPolicy)(formula, kinds)
        result, self.dtype = policy.run(wide_dtype)
        self.program = policy.compile(result.value)
        self.text = formula.text
        self.has_checks = policy.has_checks
        self.outputs = (storable(self.dtype),)
        self.is_direct = not formula.reduction and self.outputs[0] == self.dtype
        self.is_beyond_int64 = is_beyond_int64
        self.checks_sign = formula.reduction in ("sum", "prod") and (
            self.dtype == np.uint64 or policy.may_have_overflowed(result))
        if formula.reduction:
            self.reduction = _core.Reduction[formula.reduction]
            self.axes_for = lru_cache(partial(arrays.axes_of, formula.axis))
            self.total_dtype = getattr(np.ones(1, self.dtype), formula.reduction)().dtype
            self.stored_dtype = storable(self.total_dtype)

    def widened_for(self, out: Any) -> "Kernel":
        """The kernel to use with `out`. Its integer results need only fit the dtype of `out`."""
        dtype = arrays.check_out(out, self.dtype).dtype
        if dtype == self.dtype or self.dtype.kind not in "iu" or not self.has_checks:
            return self
        return specialize(*self.key, dtype if dtype.kind in "iu" else np.dtype(np.int64))

    def add_shortcut(self, formula: Formula, kinds: arrays.Kinds) -> None:
        """Lets later calls with these kinds run in C++, unless the result needs work in Python."""
        if self.is_direct:
            formula.shortcuts.add(kinds, self.program, self.dtype, None, None)
        elif formula.reduction and not self.checks_sign and self.stored_dtype is self.total_dtype:
            formula.shortcuts.add(kinds, self.program, self.total_dtype, self.reduction,
                                  self.axes_for)

    def explain(self, error: Error) -> Error:
        """Restates an error against the formula, since the caller never saw its translation."""
        name = "NotAnInt" if error.name in REFUSED_ROWS else error.name
        return whole_formula_error(error.message, self.text, name, error.row)

    def elements(self, values: list[Any]) -> Any:
        """Evaluates the formula element by element, leaving out its reduction."""
        try:
            return self.program.map(values, self.outputs)[0].astype(self.dtype, copy=False)
        except Error as error:
            raise self.explain(error) from None

    def totals(self, values: list[Any]) -> Any:
        try:
            totals, = self.program.reduce(values, self.reduction, self.axes_for,
                                          (self.stored_dtype,))
        except Error as error:
            raise self.explain(error) from None
        return totals if self.stored_dtype is self.total_dtype else totals.astype(self.total_dtype)


specialize = lru_cache(maxsize=256)(Kernel)


def warn_if_rounded(formula: Formula, name: str, number: int) -> None:
    """Warns that a large int was rounded, but only if an operator may depend on its last digits."""
    exact = ("%", "//", "==", "!=")
    if float(number) != number and any(operator_of(node) in exact for node in formula.nodes):
        warn(ProgramWarning(f"warning: '{name}' is beyond int64, and is rounded to the float "
                            f"{float(number):.0f}; below 2^64, a np.uint64 stays exact",
                            "RoundedWholeNumber"))


def prepare(formula: Formula, values: list[Any],
            is_block: bool = False) -> tuple[Kernel, list[Any]]:
    """Gives the kernel for the values, and the values as scalars and plain arrays.

    `is_block` is for a block of a Dask array. Its result's dtype must not depend on its values, so
    they are not searched for a uint64 beyond int64.
    """
    values = [value if isinstance(value, (int, float, complex)) else np.asarray(value)
              for value in values]
    unsigned = {i: value for i, value in enumerate(values) if isinstance(value, np.ndarray)
                and value.dtype.kind == "u" and value.itemsize == 8}
    large_ints = {i: np.asarray(value, np.uint64) for i, value in enumerate(values)
                  if unsigned and isinstance(value, int) and 2**63 <= value < 2**64}
    # If any input is not an integer, a scalar beyond int64 can simply become a float.
    are_whole = bool(unsigned) and all(np.asarray(value).dtype.kind in "biu" for value in values)
    has_large_literal = are_whole and any(
        type(number := getattr(node, "value", None)) is int and 2**63 <= number < 2**64
        for node in formula.nodes)
    is_beyond = has_large_literal or (not is_block and any(
        (value.ndim != 0 or are_whole) and value.max(initial=0) >= 2**63
        for value in (unsigned | large_ints).values()))
    if is_beyond:
        unsigned |= large_ints
        for i, value in unsigned.items():
            values[i] = np.asarray(value, np.uint64).view(np.int64)
    plain, kinds = arrays.convert(formula.names, values, partial(warn_if_rounded, formula))
    # Unless `is_beyond`, a scalar beyond int64 has become a float, and no longer counts as uint64.
    names = tuple(formula.names[i] for i in unsigned if not isinstance(plain[i], float))
    return specialize(formula, kinds, names, is_beyond), plain


def run_indirectly(formula: Formula, kernel: Kernel, values: list[Any]) -> Any:
    if not formula.reduction:
        return kernel.elements(values)
    if kernel.is_beyond_int64:
        return reductions.reduce(formula, kernel.elements(values), False)
    totals = kernel.totals(values)
    if kernel.checks_sign and reductions.has_top_bit(totals).any():
        return reductions.reduce(formula, kernel.elements(values), kernel.checks_sign)
    return totals


def evaluate_block(text: str, *blocks: Any, gaps: labelled.Gaps = ()) -> Any:
    kernel, values = prepare(parse(text, None, gaps), list(blocks), is_block=True)
    return kernel.elements(values)


def evaluate_lazily(formula: Formula, values: list[Any], out: Any) -> Any:
    lazy.refuse_out(out)
    on_blocks = partial(evaluate_block, formula.own_text(), gaps=formula.gaps)
    mapped, = lazy.map_lazily(on_blocks, values)
    if not formula.reduction:
        return mapped
    kernel, _ = prepare(formula, [np.empty(0, value.dtype) if lazy.is_lazy(value) else value
                                  for value in values])
    return reductions.reduce(formula, mapped, kernel.checks_sign)


def run(formula: Formula, values: list[Any], out: Any) -> Any:
    """Evaluates a formula that has no stages, without trying its shortcuts."""
    kinds = _core.kinds_of(values)
    if kinds is not None:
        kernel = specialize(formula, kinds)
        if out is None:
            kernel.add_shortcut(formula, kinds)
    elif any(map(lazy.is_lazy, values)):
        return evaluate_lazily(formula, values, out)
    else:
        kernel, values = prepare(formula, values)
    if out is not None and not formula.reduction:
        kernel = kernel.widened_for(out)
    if kernel.is_direct:
        outputs = kernel.outputs if out is None else (out,)
        try:
            return kernel.program.map(values, outputs)[0]
        except Error as error:
            raise kernel.explain(error) from None
    result = run_indirectly(formula, kernel, values)
    if out is None:
        return np.asarray(result)
    np.copyto(arrays.check_out(out, result.dtype), result)
    return out


def run_stage(formula: Formula, values: list[Any], out: Any) -> Any:
    result = formula.shortcuts.run(values) if out is None else None
    return run(formula, values, out) if result is None else result


stages_of = lru_cache(maxsize=256)(partial(Stages, runner=run_stage))


def values_in(formula: Formula, inner: Any, outer: Mapping[str, Any]) -> list[Any]:
    columns = labelled.columns_of(inner)
    own = [name for name in formula.names if name in (inner if columns is None else columns)]
    found = dict(zip(own, labelled.take_columns(inner, own)))
    for name in formula.names:
        try:
            found[name] = found[name] if name in found else outer[name]
        except KeyError:
            found[name] = formula.default_for(name, columns or (), outer)
    return [found[name] for name in formula.names]


def evaluate(ex: str, local_dict: Mapping[str, Any] | None = None,
             global_dict: Mapping[str, Any] | None = None, out: Any = None) -> Any:
    """Evaluates a formula in numexpr's dialect, element by element.

    Aggregates such as mean(x, axis=0, keepdims=True), and slices, may appear anywhere in it.

    Names are looked up in `local_dict`, which may be a DataFrame, and then in `global_dict`. These
    default to the caller's locals and globals. `out` is an array to fill, and may be one of the
    inputs.
    """
    formula = parse(ex)
    if local_dict is None:
        values = look_up(formula.names, sys._getframe(1), global_dict, formula.default_for)
        if out is None and (result := formula.shortcuts.run(values)) is not None:
            return result
    else:
        if out is None and (result := formula.shortcuts.run(local_dict)) is not None:
            return result
        values = values_in(formula, local_dict,
                           sys._getframe(1).f_globals if global_dict is None else global_dict)
    values, gaps = labelled.unwrap(formula.names, values)
    values, series = lazy.arrays_of_series(formula.names, values)
    if gaps:
        formula = parse(ex, None, gaps)
    if not formula.needs_stages:
        return lazy.like_series(run_stage(formula, values, out), series)
    stages = stages_of(formula)
    return lazy.like_series(stages.run(values, out), None if stages.views else series)
