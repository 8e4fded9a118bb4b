"""All that a lambdified function needs, without any of SymPy's objects. Pickles store this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rpnjit._lambdify.arguments import Path
from rpnjit._settings import Graph


@dataclass(frozen=True)
class Interface:
    # The caller's functions, under their names as externs.
    functions: dict[str, Callable[..., Any]]
    # The name of each argument, and where in the arguments each parameter is.
    names: tuple[str, ...]
    paths: list[Path]
    # The lengths for _core.Program.run_flat(), or None if an argument is nested or a container.
    lengths: tuple[int, ...] | None
    # The shape of each argument that is a matrix.
    shapes: dict[Path, tuple[int, ...]]
    # The nesting of the results, from lay_out().
    layout: Any


@dataclass(frozen=True)
class GraphRecipe(Interface):
    graph: Graph

    def source_for(self, are_complex: Sequence[bool]) -> Graph:
        return self.graph


@dataclass(frozen=True)
class Recipe(Interface):
    """A recipe with the program as lines of infix. Only pickles of format version 2 hold one."""

    lines: list[str]
    # For each line that is a sum or a product, a bit mask of what would make it complex: bit 0 for
    # a complex constant, and bit i + 1 for parameter i. If complex, it must give no negative zero.
    sums: dict[int, int]

    def source_for(self, are_complex: Sequence[bool]) -> str:
        causes = 1 | sum(2 << i for i, each in enumerate(are_complex) if each)
        return "\n".join(line[:-1] + " + 0j;" if self.sums.get(i, 0) & causes else line
                         for i, line in enumerate(self.lines))
