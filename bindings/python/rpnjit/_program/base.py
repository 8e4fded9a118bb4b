"""A compiled program's ports, and how Python's values are fitted to them."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from rpnjit import _core
from rpnjit._data import arrays, labelled
from rpnjit._data.arguments import bind, signature_of
from rpnjit._data.arrays import SINGLE
from rpnjit._errors import ProgramWarning, warn
from rpnjit._program.externs import Externs, Functions
from rpnjit._settings import Settings, Source, build

Self = TypeVar("Self", bound="ProgramBase")


@lru_cache(maxsize=256)
def are_single(kinds: arrays.Kinds, heeds_scalars: bool = False) -> bool | None:
    """Whether the arrays' common dtype is float32 or complex64, or None if there are no arrays.
    With `heeds_scalars`, float and complex scalars that are not weak count too, as in NumPy 2."""
    columns = [kind.dtype for kind in kinds if kind.sample is None]
    scalars = [kind.dtype for kind in kinds
               if heeds_scalars and kind.dtype.kind in "cf" and not kind.is_weak]
    return np.result_type(*columns, *scalars) in SINGLE.values() if columns else None


class ProgramBase(_core.Callable):
    """The part of Program that derivatives.py and lazy_aggregates.py use. A separate module avoids
    an import cycle."""

    def __init__(self, text: Source, settings: Settings, functions: Functions | None = None,
                 spread: tuple[str, int] = ("", 0)) -> None:
        """`spread` is the name and length of an array parameter to take as separate numbers."""
        self._settings = settings
        self._externs = Externs(text, settings, functions or {})
        if self._externs.hosted or spread[0]:
            options = settings.options(_core.Warnings.report, self._externs.hosted)
            self._core = _core.Program(text, options, *spread)
        else:
            self._core = build(text, settings)
        super().__init__(self._core, True)
        self.source = text
        self.params = tuple(param.name for param in self._core.params())
        # The names by which warnings about the data refer to the parameters.
        self._shown_params = self.params
        self._array_params = {i: param for i, param in enumerate(self._core.params())
                              if param.is_array}
        self._spans_rows = self._core.spans_rows()
        # In a program that could be a loss function, a np.float64 scalar widens float32. An
        # optimiser passes its parameters as such scalars, and the loss must not be rounded to
        # float32.
        self._heeds_scalars = self._spans_rows or bool(self._array_params) or bool(spread[0])
        results = self._core.results()
        self.results = tuple(result.name or "result" for result in results)
        self.__name__ = results[0].name if len(results) == 1 and results[0].name else "formula"
        self.__signature__ = signature_of(self.params)
        self._dtypes = tuple(result.dtype for result in results)
        # The results' dtypes for inputs in single precision. They are not narrowed if the program
        # has a single-precision parameter, since it has then chosen its own types.
        chooses = any(param.dtype in SINGLE.values() for param in self._core.params())
        self._single_dtypes = tuple(dtype if chooses else SINGLE.get(dtype.kind, dtype)
                                    for dtype in self._dtypes)

    def _dtypes_for(self, kinds: arrays.Kinds, is_reduced: bool = False) -> tuple[Any, ...]:
        is_single = are_single(kinds, is_reduced or self._heeds_scalars)
        return self._single_dtypes if is_single else self._dtypes

    def _convert(self, values: list[Any]) -> tuple[list[Any], arrays.Kinds]:
        """Gives the values in the form that _core takes, and their kinds. The kind of an array
        parameter is that of a scalar of its precision."""
        rows = [arrays.scalar_like(value) if i in self._array_params else value
                for i, value in enumerate(values)]
        converted, kinds = arrays.convert(self.params, rows, self._warn_of_rounding)
        for i, param in self._array_params.items():
            converted[i] = arrays.whole(param, values[i])
        return converted, kinds

    def _warn_of_rounding(self, name: str, number: int) -> None:
        """Warns if a float parameter rounds an int beyond int64. librpn warns of smaller ints."""
        dtype = self._core.params()[self.params.index(name)].dtype
        if dtype.kind != "f":
            return
        with np.errstate(over="ignore"):
            rounded = float(dtype.type(float(number)))
        if rounded != number:
            warn(ProgramWarning(
                f"warning: the float parameter '{name}' cannot hold {number} and rounds it to "
                f"{rounded:.0f}; it is too large even for '{name}:int'",
                "RoundedWholeNumber"))

    def _bind(self, args: Sequence[Any], kwargs: dict[str, Any]) -> list[Any]:
        if len(args) == 1 and self._uses_e and "e" in (labelled.columns_of(args[0]) or ()):
            warn(ProgramWarning("warning: 'e' is the constant here, and not the table's column; "
                                "declare it among the params", "HiddenColumn"))
        return bind(self.params, args, kwargs)

    @cached_property
    def _uses_e(self) -> bool:
        return "e" not in self.params and isinstance(self.source, str) and bool(
            re.search(r"(?<![\w.])e\b", self.source))

    def _derive(self: Self, gradients: tuple[tuple[str, ...], ...],
                spread: tuple[str, int] = ("", 0)) -> Self:
        settings = self._settings._replace(gradients=self._settings.gradients + gradients)
        return type(self)(self.source, settings, self._externs.functions, spread)
