"""The options of a program, and the cache of compiled programs."""

from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple, TypeVar

from rpnjit import _core

# The word and the arguments of each entry, as include/rpn/detail/Graph.h describes them.
Graph = tuple[tuple[str, tuple[int, ...]], ...]
Source = str | Graph
PRECISIONS = {32: _core.Precision.single, 64: _core.Precision.double}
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

    def options(self, warnings: _core.Warnings = _core.Warnings.off,
                functions: Sequence[_core.HostFunction] = ()) -> _core.Options:
        if self.precision not in PRECISIONS:
            raise ValueError(f"precision must be 32 or 64, not {self.precision!r}")
        return _core.Options(
            params=self.params, syntax=self.choice("syntax", _core.Syntax),
            engine=self.choice("engine", _core.Engine), opt_level=self.opt_level,
            math=self.choice("math", _core.Math), overflow=self.choice("overflow", _core.Overflow),
            check_finite=bool(self.check_finite), max_steps=self.max_steps,
            gradients=self.gradients, precision=PRECISIONS[self.precision], warnings=warnings,
            functions=functions)


# Programs with the same settings share one Options object, which takes as long to make as a short
# formula takes to compile.
options_for = lru_cache(maxsize=64)(Settings.options)


@lru_cache(maxsize=256)
def build(source: Source, settings: Settings,
          warnings: _core.Warnings = _core.Warnings.report) -> _core.Program:
    """Compiles a program. The cache lets a worker process compile it only once, however often it is
    unpickled there."""
    return _core.Program(source, options_for(settings, warnings))


def split_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str.strip, names.split(",")) if isinstance(names, str) else names)
