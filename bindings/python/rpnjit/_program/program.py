"""Program and compile(): the calls, derivatives and pickles of a program in RPN's language."""

import re
from collections import namedtuple
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np

from rpnjit import _core
from rpnjit._data import arrays, labelled, lazy
from rpnjit._errors import ProgramWarning, warn
from rpnjit._program import pointers
from rpnjit._program.base import ProgramBase, are_single
from rpnjit._program.derivatives import Derivative
from rpnjit._program.externs import Functions
from rpnjit._program.lazy_aggregates import run_in_stages
from rpnjit._settings import Settings, Source, split_names

# Version 2 adds `precision`, `functions`, the engine "quick" and the syntax "muparser".
# Version 3 allows a graph in place of the text, for the programs that lambdify() makes.
PICKLE_VERSION = 3
REDUCTIONS = {**_core.Reduction.__members__, "product": _core.Reduction.prod}
Names = str | Iterable[str]
# Finds the first any, all or count, unless the text itself tests for NaN with isnan or isfinite.
COUNTS_TRUTH = re.compile(r"(?s)\A(?!.*\bis(?:nan|finite)\b).*?\b(any|all|count)\b")


@lru_cache(maxsize=256)
def results_type(names: tuple[str, ...]) -> Any:
    kind: Any = namedtuple("Results", names, rename=True)  # type: ignore[misc]
    setattr(kind, "__reduce__", lambda self: (named_results, (names, tuple(self))))
    return kind


def named_results(names: tuple[str, ...], values: Iterable[Any]) -> Any:
    return results_type(names)(*values)


def restore(version: int, text: Source, settings: dict[str, Any]) -> "Program":
    """Unpickles a Program. Pickles refer to rpnjit._program.restore, so that name must stay."""
    if version > PICKLE_VERSION:
        raise ValueError(f"this program was pickled in format version {version}, but this release "
                         f"of rpnjit reads up to version {PICKLE_VERSION}")
    functions = settings.pop("functions", {})
    return Program(text, Settings(**settings), functions)


def as_number(total: Any) -> Any:
    """Converts an array of no dimensions to the type of number that a scalar call would give."""
    return total[()] if total.dtype in arrays.SINGLE.values() else total.item()


class Program(ProgramBase):
    """A compiled program. Make one with rpnjit.compile().

    Call it with scalars or arrays, which broadcast. Several results come as a named tuple. `out=`
    is an array to fill, which may be one of the inputs, or a tuple with an array for each result.

    An array parameter takes a whole array or list. If the results depend on the arrays' rows only
    through aggregates such as sum(), they come as numbers.

    If the only positional argument is a DataFrame or a mapping, it supplies the parameters by name.
    """

    def _call(self, /, *args: Any, out: Any = None, **kwargs: Any) -> Any:
        """Handles every call that the fast path in _core.Callable does not."""
        values = self._bind(args, kwargs)
        kinds = None if self._array_params else _core.kinds_of(values)
        if kinds is None:
            values, series = self._unwrap(values)
            if any(lazy.is_lazy(value) for i, value in enumerate(values)
                   if i not in self._array_params):
                lazy.refuse_out(out)
                return self._pack([lazy.like_series(result, series)
                                   for result in self._call_lazily(values)])
            values, kinds = self._convert(values)
        if out is not None:
            outputs = out if isinstance(out, tuple) else (out,)
            for array, dtype in zip(outputs, self._dtypes):
                arrays.check_out(array, dtype)
        elif are_single(kinds) is None:
            return self._pack(self._shape_derivatives(self._core.run(values), values))
        else:
            outputs = self._dtypes_for(kinds)
            if self._spans_rows and (totals := self._core.summarize(values, outputs)) is not None:
                return self._pack([as_number(total) for total in totals])
        return self._pack(self._core.map(values, outputs))

    def reduce(self, reduction: Literal["sum", "mean", "min", "max", "prod", "product"], /,
               *args: Any, axis: int | tuple[int, ...] | None = None, **kwargs: Any) -> Any:
        """Calls the program on arrays, and reduces each result without storing it."""
        if not isinstance(reduction, str) or reduction not in REDUCTIONS:
            raise ValueError(f"the reduction must be one of {tuple(REDUCTIONS)}, not {reduction!r}")
        values, _ = self._unwrap(self._bind(args, kwargs))
        if any(map(lazy.is_lazy, values)):
            raise TypeError("reduce takes no Dask arrays; call the program, and reduce its result")
        values, kinds = self._convert(values)
        dtypes = tuple(np.dtype(float) if reduction == "mean" and dtype.kind == "i" else dtype
                       for dtype in self._dtypes_for(kinds, is_reduced=True))
        totals = self._core.reduce(values, REDUCTIONS[reduction],
                                   partial(arrays.axes_of, axis), dtypes)
        return self._pack([total if total.ndim else as_number(total) for total in totals])

    def _unwrap(self, values: list[Any]) -> tuple[list[Any], Any]:
        """Gives the values as NumPy or Dask arrays, and the first Dask series or None."""
        plain, gaps = labelled.unwrap(self._shown_params, values, self._array_params)
        if gaps and self._spans_rows and (call := COUNTS_TRUTH.search(str(self.source))):
            warn(ProgramWarning(
                f"warning: '{gaps[0][0]}' has gaps, which '{call[1]}' takes for NaN and does not "
                "pass over; test for them with isnan, or use rpnjit.evaluate", "GapsCounted"))
        return lazy.arrays_of_series(self.params, plain)

    def _call_lazily(self, values: list[Any]) -> list[Any]:
        for i, param in self._array_params.items():
            values[i] = arrays.Whole(arrays.whole(param, values[i]),
                                     arrays.scalar_like(values[i]))
        return (run_in_stages if self._spans_rows else lazy.map_lazily)(self, values)

    def _shape_derivatives(self, results: list[Any], values: list[Any]) -> list[Any]:
        """Reshapes each derivative of an array by an array, which librpn gives flat."""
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

    def _pack(self, values: Sequence[Any]) -> Any:
        if len(values) > 1:
            return named_results(self.results, values)
        return values[0] if values else None

    def _split(self, names: Iterable[Names]) -> tuple[str, ...]:
        """Splits names at commas, except a parameter's exact name, which may contain one."""
        return tuple(name for each in names
                     for name in split_names([each] if isinstance(each, str) and each in self.params
                                             else each))

    def grad(self, *names: Names) -> "Program":
        """Returns a program that also gives the derivatives by these parameters, as d_x and so on.

        Write grad("x", "y"), grad("x, y") or grad(["x", "y"]). The default is all parameters.
        """
        return self._derive((self._split(names) or self.params,))

    def jacobian(self, *names: Names) -> Derivative:
        """Returns a function for SciPy's `jac=`, which gives the derivatives along a new last axis.

        `names` are the parameters to differentiate by: one array parameter, or any number of scalar
        ones. The default is the first array parameter, or else all parameters.
        """
        return Derivative(self, self._split(names), 1)

    def hessian(self, *names: Names) -> Derivative:
        """Like jacobian(), but for `hess=`: gives the second derivatives, along two new axes."""
        return Derivative(self, self._split(names), 2)

    def low_level_callable(self) -> Any:
        """Returns a scipy.LowLevelCallable, which quad, dblquad and nquad call without any Python.

        On an error the integrand is NaN, and rpnjit.take_pointer_error() has the cause.
        """
        return pointers.integrand(self.source, self._settings, self._externs)

    def pointer(self) -> Any:
        """Returns the machine code as a ctypes function, which numba.njit code can call.

        The code lives as long as the returned object. An array is passed as a pointer and a length,
        and several results come back through pointers. On an error the results are NaN, or 0 for an
        int, and rpnjit.take_pointer_error() has the cause.
        """
        return pointers.c_function(self.source, self._settings, self._externs)

    @property
    def ir(self) -> str:
        """The program as Indexed RPN, the compiler's IR, before any optimisation."""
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
        """Uses the oldest format version that suffices, so that older releases can read it."""
        settings, version = self._settings._asdict(), 2
        if self._settings.precision == 64:
            del settings["precision"]
            version = 2 if settings["engine"] == "quick" or settings["syntax"] == "muparser" else 1
        if self._externs.hosted:
            settings["functions"], version = self._externs.functions, 2
        return restore, (version if isinstance(self.source, str) else 3, self.source, settings)

    def __repr__(self) -> str:
        return f"<rpnjit.Program ({', '.join(self.params)}) -> ({', '.join(self.results)})>"


def compile(text: str, params: Names = (), *, grad: Names = (),
            syntax: Literal["auto", "postfix", "infix", "ir", "muparser"] = "auto",
            engine: Literal["auto", "interp", "quick", "jit"] = "auto", opt_level: int = 2,
            math: Literal["strict", "standard", "fast"] = "standard",
            overflow: Literal["error", "wrap"] = "error", check_finite: bool = False,
            max_steps: int = 0, precision: Literal[32, 64] = 64,
            functions: Functions | None = None) -> Program:
    """Compiles postfix or infix text. Warnings go through Python's `warnings`, as ProgramWarning.

    params        Declares the parameters and their order, as "x, n:int" or a list. Those that
                  neither this nor the text declares are floats, sorted by name.
    grad          Adds the derivatives by these parameters to the results.
    syntax        "postfix", "infix", "ir" or "muparser". "auto" picks the spelling in which the
                  text is valid.
    engine        "interp" (the interpreter), "quick" (quickly generated code) or "jit" (LLVM).
                  "auto" moves to a faster one once the program has run long enough to repay it.
    opt_level     The level of optimisation, from 0 to 3.
    math          "standard", "strict" or "fast". "strict" uses the C library's functions on arrays
                  too, and "fast" lets LLVM reorder and fuse arithmetic.
    overflow      What an integer overflow does: "error" or "wrap".
    check_finite  Makes it an error for an operation to give an infinity or NaN.
    max_steps     A limit on loop iterations and calls, or 0 for none.
    precision     32 makes every float a float32.
    functions     For each `extern fn` by name, a Python function or a ctypes pointer.
    """
    by = split_names(grad)
    settings = Settings(split_names(params), syntax, engine, opt_level, math, overflow,
                        check_finite, max_steps, (by,) if by else (), precision)
    program = Program(text, settings, functions)
    program._core.issue_warnings()
    return program
