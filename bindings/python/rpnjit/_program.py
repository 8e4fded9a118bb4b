"""Programs in RPN's own language."""

from collections import namedtuple
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np

from . import _arrays, _core

PICKLE_VERSION = 1
CHOICES = {"syntax": ("auto", "postfix", "infix", "ir"), "engine": ("auto", "interp", "jit"),
           "math": ("strict", "standard", "fast"), "overflow": ("error", "wrap")}
OUTPUTS = ("object", "asm", "llvm", "c", "header", "ir")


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

    def choice(self, option: str) -> int:
        if (value := getattr(self, option)) not in CHOICES[option]:
            raise ValueError(f"{option} must be one of {CHOICES[option]}, not {value!r}")
        return CHOICES[option].index(value)


@lru_cache(maxsize=256)
def build(text: str, settings: Settings) -> _core.Program:
    """Cached, so that a worker compiles a program once however often it is sent there."""
    return _core.Program(text, settings.params, settings.choice("syntax"),
                         settings.choice("engine"), settings.opt_level, settings.choice("math"),
                         bool(settings.choice("overflow")),
                         settings.check_finite, settings.max_steps, settings.gradients)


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


def split_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str.strip, names.split(",")) if isinstance(names, str) else names)


class Program:
    """A compiled program. Make one with rpnjit.compile()."""

    def __init__(self, text: str, settings: Settings) -> None:
        self._settings = settings
        self._core = build(text, settings)
        self._results = self._core.results
        self.source = text
        self.params = tuple(name for name, _ in self._core.params)
        self.results = tuple(name or "result" for name, _ in self._results)

    def __call__(self, /, *args: Any, out: Any = None, **kwargs: Any) -> Any:
        """Takes scalars or arrays, which broadcast. Several results come as a named tuple.

        `out` is an array to fill, which may be one of the inputs, or a tuple with one for each
        result.
        """
        values = list(args) if not kwargs and len(args) == len(self.params) else self._bind(
            args, kwargs)
        kinds = _core.kinds_of(values)
        if kinds is None:
            if any(map(_arrays.is_lazy, values)):
                lazy = _arrays.map_lazily(self, values, out)
                return self._pack(lazy if isinstance(lazy, tuple) else [lazy])
            values, kinds = _arrays.convert(self.params, values)
        if out is not None:
            outputs = out if isinstance(out, tuple) else (out,)
            for array, (_, is_int) in zip(outputs, self._results):
                _arrays.check_out(array, np.dtype(np.int64 if is_int else np.float64))
        elif not kinds.strip("FT0123456wxyz"):
            return self._pack(self._core.run(values))
        else:
            is_single = "f" in kinds and not any(wide in kinds for wide in "dlqiI")
            real = np.dtype(np.float32 if is_single else np.float64)
            outputs = tuple(np.dtype(np.int64) if is_int else real for _, is_int in self._results)
        return self._pack(self._core.map(values, outputs))

    def _bind(self, args: Sequence[Any], kwargs: dict[str, Any]) -> list[Any]:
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
        return self._core.emit(OUTPUTS.index("ir"))

    @property
    def llvm(self) -> str:
        """Optimised LLVM IR of the scalar function."""
        return self._core.emit(OUTPUTS.index("llvm"))

    @property
    def asm(self) -> str:
        """Assembly of the scalar function for this CPU."""
        return self._core.emit(OUTPUTS.index("asm"))

    @property
    def c(self) -> str:
        """A C file that defines the function `formula`."""
        return self._core.emit(OUTPUTS.index("c"))

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (PICKLE_VERSION, self.source, self._settings._asdict())

    def __repr__(self) -> str:
        return f"<rpnjit.Program ({', '.join(self.params)}) -> ({', '.join(self.results)})>"


def compile(text: str, params: str | Iterable[str] = (), *, grad: str | Iterable[str] = (),
            syntax: Literal["auto", "postfix", "infix", "ir"] = "auto",
            engine: Literal["auto", "interp", "jit"] = "auto", opt_level: int = 2,
            math: Literal["strict", "standard", "fast"] = "standard",
            overflow: Literal["error", "wrap"] = "error", check_finite: bool = False,
            max_steps: int = 0) -> Program:
    """Compiles postfix or infix text. The options are those of rpn-jit."""
    by = split_names(grad)
    return Program(text, Settings(split_names(params), syntax, engine, opt_level, math, overflow,
                                  check_finite, max_steps, (by,) if by else ()))
