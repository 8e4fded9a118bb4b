"""Programs in RPN's own language."""

from collections import namedtuple
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache, partial
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from . import _arrays, _core, _reductions
from ._errors import ProgramWarning, warn
from ._promotion import SINGLE

# Version 2 adds `precision`, the engine "quick" and the syntax "muparser".
PICKLE_VERSION = 2
PRECISIONS = {32: _core.Precision.single, 64: _core.Precision.double}
REDUCTIONS = {**_core.Reduction.__members__, "product": _core.Reduction.prod}
Choice = TypeVar("Choice", bound=Enum)


class Settings(NamedTuple):
    params: tuple[str, ...] = ()
    syntax: str = "auto"
    engine: str = "auto"
    opt_level: int = 2
    math: str = "standard"
    overflow: str = "error"
    check_finite: bool = False
    max_steps: int = 0
    gradients: tuple[tuple[str, ...], ...] = ()
    precision: int = 64

    def choice(self, option: str, choices: type[Choice]) -> Choice:
        if (value := getattr(self, option)) not in (names := tuple(choices.__members__)):
            raise ValueError(f"{option} must be one of {names}, not {value!r}")
        return choices[value]


@lru_cache(maxsize=256)
def build(text: str, settings: Settings, warnings: _core.Warnings = _core.Warnings.report,
          has_status: bool = False) -> _core.Program:
    """Cached, so that a worker compiles a program once however often it is sent there."""
    if settings.precision not in PRECISIONS:
        raise ValueError(f"precision must be 32 or 64, not {settings.precision!r}")
    return _core.Program(
        text, params=settings.params, syntax=settings.choice("syntax", _core.Syntax),
        engine=settings.choice("engine", _core.Engine), opt_level=settings.opt_level,
        math=settings.choice("math", _core.Math),
        overflow=settings.choice("overflow", _core.Overflow),
        check_finite=bool(settings.check_finite), max_steps=settings.max_steps,
        gradients=settings.gradients, precision=PRECISIONS[settings.precision], warnings=warnings,
        has_status=has_status)


@lru_cache(maxsize=256)
def are_single(kinds: _arrays.Kinds) -> bool | None:
    """Whether the arrays' common dtype is float32 or complex64. None without arrays."""
    arrays = [kind.dtype for kind in kinds if kind.sample is None]
    return np.result_type(*arrays) in SINGLE.values() if arrays else None


@lru_cache(maxsize=256)
def results_type(names: tuple[str, ...]) -> Any:
    kind: Any = namedtuple("Results", names, rename=True)  # type: ignore[misc]
    setattr(kind, "__reduce__", lambda self: (named_results, (names, tuple(self))))
    return kind


def named_results(names: tuple[str, ...], values: Iterable[Any]) -> Any:
    return results_type(names)(*values)


def restore(version: int, text: str, settings: dict[str, Any]) -> "Program":
    """Pickles name this function, so it must keep its name and its place."""
    if version > PICKLE_VERSION:
        raise ValueError(f"this program was pickled in format version {version}, but this release "
                         f"of rpnjit reads up to version {PICKLE_VERSION}")
    return Program(text, Settings(**settings))


def as_number(total: Any) -> Any:
    """An array of no dimensions, as a call on scalars would give it."""
    return total[()] if total.dtype in SINGLE.values() else total.item()


def split_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str.strip, names.split(",")) if isinstance(names, str) else names)


class Program(_core.Callable):
    """A compiled program. Make one with rpnjit.compile().

    Call it with scalars or arrays, which broadcast. Several results come as a named tuple. `out=`
    is an array to fill, which may be one of the inputs, or a tuple with one for each result.

    An array parameter takes a whole array or list. If the results depend on the rows only through
    aggregates such as sum(), they come as numbers.
    """

    def __init__(self, text: str, settings: Settings) -> None:
        self._settings = settings
        self._core = build(text, settings)
        super().__init__(self._core)
        self.source = text
        self.params = tuple(param.name for param in self._core.params())
        self._array_params = {i: param for i, param in enumerate(self._core.params())
                              if param.is_array}
        self._spans_rows = self._core.spans_rows()
        results = self._core.results()
        self.results = tuple(result.name or "result" for result in results)
        self._dtypes = tuple(result.dtype for result in results)
        # For arrays in single precision. A program that takes such itself has chosen its types.
        chooses = any(param.dtype in SINGLE.values() for param in self._core.params())
        self._single_dtypes = tuple(dtype if chooses else SINGLE.get(dtype.kind, dtype)
                                    for dtype in self._dtypes)

    def _call(self, /, *args: Any, out: Any = None, **kwargs: Any) -> Any:
        """Every call that the base class does not answer itself."""
        values = self._bind(args, kwargs)
        kinds = None if self._array_params else _core.kinds_of(values)
        if kinds is None:
            if any(_arrays.is_lazy(value) for i, value in enumerate(values)
                   if i not in self._array_params):
                return self._call_lazily(values, out)
            values, kinds = self._convert(values)
        if out is not None:
            outputs = out if isinstance(out, tuple) else (out,)
            for array, dtype in zip(outputs, self._dtypes):
                _arrays.check_out(array, dtype)
        elif (single := are_single(kinds)) is None:
            return self._pack(self._shape_derivatives(self._core.run(values), values))
        else:
            outputs = self._single_dtypes if single else self._dtypes
            if self._spans_rows and (totals := self._core.summarize(values, outputs)) is not None:
                return self._pack([as_number(total) for total in totals])
        return self._pack(self._core.map(values, outputs))

    def reduce(self, reduction: Literal["sum", "mean", "min", "max", "prod", "product"], /,
               *args: Any, axis: int | tuple[int, ...] | None = None, **kwargs: Any) -> Any:
        """Calls the program on arrays, and reduces each result without storing it."""
        if not isinstance(reduction, str) or reduction not in REDUCTIONS:
            raise ValueError(f"the reduction must be one of {tuple(REDUCTIONS)}, not {reduction!r}")
        values = self._bind(args, kwargs)
        if any(map(_arrays.is_lazy, values)):
            raise TypeError("reduce takes no Dask arrays; call the program, and reduce its result")
        values, kinds = self._convert(values)
        dtypes = tuple(np.dtype(float) if reduction == "mean" and dtype.kind == "i" else dtype
                       for dtype in (self._single_dtypes if are_single(kinds) else self._dtypes))
        totals = self._core.reduce(values, REDUCTIONS[reduction],
                                   partial(_reductions.axes_of, axis), dtypes)
        return self._pack([total if total.ndim else as_number(total) for total in totals])

    def _convert(self, values: list[Any]) -> tuple[list[Any], _arrays.Kinds]:
        """In the kinds, an array parameter counts as a scalar."""
        rows = [0 if i in self._array_params else value for i, value in enumerate(values)]
        converted, kinds = _arrays.convert(self.params, rows, self._warn_of_rounding)
        for i, param in self._array_params.items():
            converted[i] = _arrays.whole(param, values[i])
        return converted, kinds

    def _call_lazily(self, values: list[Any], out: Any) -> Any:
        if self._spans_rows:
            raise TypeError("this program spans rows, so it cannot run on each block of a Dask "
                            "array; use rpnjit.evaluate, or pass its aggregates as parameters")
        for i, param in self._array_params.items():
            values[i] = _arrays.Whole(_arrays.whole(param, values[i]))
        lazy = _arrays.map_lazily(self, values, out)
        return self._pack(lazy if isinstance(lazy, tuple) else [lazy])

    def _shape_derivatives(self, results: list[Any], values: list[Any]) -> list[Any]:
        """Makes a matrix of the derivative of an array by an array, which librpn gives flat."""
        if not self._array_params or not self._settings.gradients:
            return results
        count = len(results)
        for names in self._settings.gradients:
            count //= 1 + len(names)
        shapes = [np.shape(result) for result in results[:count]]
        for names in self._settings.gradients:
            shapes += [shape + np.shape(values[self.params.index(name)])
                       for shape in shapes for name in names]
        return [result.reshape(shape) if len(shape) > 1 else result
                for result, shape in zip(results, shapes)]

    def _warn_of_rounding(self, name: str, number: int) -> None:
        """librpn does this for the numbers that fit its ints."""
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
        if not kwargs and len(args) == len(self.params):
            return list(args)
        given = dict(zip(self.params, args))
        faults = [f"takes {len(self.params)} arguments, not {len(args)}"] * (len(args) > len(given))
        faults += [f"got two values for '{name}'" for name in kwargs if name in given]
        faults += [f"has no parameter '{name}'" for name in kwargs if name not in self.params]
        given.update(kwargs)
        faults += [f"is missing a value for '{name}'" for name in self.params if name not in given]
        if faults:
            raise TypeError(f"the program {faults[0]}; its parameters are {self.params}")
        return [given[name] for name in self.params]

    def _pack(self, values: Sequence[Any]) -> Any:
        if len(values) > 1:
            return named_results(self.results, values)
        return values[0] if values else None

    def grad(self, *names: str) -> "Program":
        """A program that also gives the derivatives by these parameters, as d_x and so on."""
        gradients = (*self._settings.gradients, names or self.params)
        return Program(self.source, self._settings._replace(gradients=gradients))

    @property
    def ir(self) -> str:
        """Indexed RPN, before any optimisation."""
        return self._core.emit(_core.Output.ir)

    @property
    def llvm(self) -> str:
        """Optimised LLVM IR of the scalar function."""
        return self._core.emit(_core.Output.llvm)

    @property
    def asm(self) -> str:
        """Assembly of the scalar function for this CPU."""
        return self._core.emit(_core.Output.asm)

    @property
    def c(self) -> str:
        """A C file that defines the function `formula`."""
        return self._core.emit(_core.Output.c)

    def __reduce__(self) -> tuple[Any, ...]:
        """In the oldest version that holds the settings, so that older releases can read it."""
        settings, version = self._settings._asdict(), PICKLE_VERSION
        if self._settings.precision == 64:
            del settings["precision"]
            version = 2 if settings["engine"] == "quick" or settings["syntax"] == "muparser" else 1
        return restore, (version, self.source, settings)

    def __repr__(self) -> str:
        return f"<rpnjit.Program ({', '.join(self.params)}) -> ({', '.join(self.results)})>"


def compile(text: str, params: str | Iterable[str] = (), *, grad: str | Iterable[str] = (),
            syntax: Literal["auto", "postfix", "infix", "ir", "muparser"] = "auto",
            engine: Literal["auto", "interp", "quick", "jit"] = "auto", opt_level: int = 2,
            math: Literal["strict", "standard", "fast"] = "standard",
            overflow: Literal["error", "wrap"] = "error", check_finite: bool = False,
            max_steps: int = 0, precision: Literal[32, 64] = 64) -> Program:
    """Compiles postfix or infix text. The options are those of rpn-jit.

    Warnings go through Python's `warnings`, as ProgramWarning.
    """
    by = split_names(grad)
    program = Program(text, Settings(split_names(params), syntax, engine, opt_level, math, overflow,
                                     check_finite, max_steps, (by,) if by else (), precision))
    program._core.issue_warnings()
    return program
