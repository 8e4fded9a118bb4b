"""The lists, dicts and matrices that lambdify() is to compute, flattened into results and back."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rpnjit._lambdify.arguments import is_group


@dataclass(frozen=True)
class Block:
    """Consecutive results of the program, which together make one number or one array."""

    start: int
    shape: tuple[int, ...]
    is_boolean: bool

    def of_floats(self, flat: Any) -> Any:
        if not self.shape:
            return bool(flat[self.start]) if self.is_boolean else flat.item(self.start)
        array = flat[self.start:self.start + math.prod(self.shape)].reshape(self.shape)
        return array.astype(bool) if self.is_boolean else array

    def of_results(self, results: Sequence[Any]) -> Any:
        own = results[self.start:self.start + math.prod(self.shape)]
        if not self.shape:
            return own[0] != 0 if self.is_boolean else own[0]
        if not own:
            return np.empty(self.shape)
        array = np.stack(own).reshape(self.shape + np.shape(own[0]))
        return array != 0 if self.is_boolean else array


def lay_out(expr: Any, leaves: list[Any]) -> Any:
    """Copies the nesting of `expr`, with a Block in place of each expression, matrix or array.
    Appends the scalar expressions of those to `leaves`."""
    import sympy

    if isinstance(expr, (dict, sympy.Dict)):
        return {key: lay_out(each, leaves) for key, each in expr.items()}
    if is_group(expr):
        items = [lay_out(each, leaves) for each in expr]
        return items if isinstance(expr, (list, np.ndarray)) else tuple(items)
    expr = sympy.sympify(expr, strict=not isinstance(expr, str))
    if isinstance(expr, sympy.MatrixExpr) and not isinstance(expr, sympy.MatrixBase):
        expr = expr.as_explicit()
    if isinstance(expr, sympy.NDimArray):
        shape, entries = expr.shape, sympy.flatten(expr.tolist()) if expr.shape else [expr[()]]
    else:
        shape, entries = (expr.shape, expr.flat()) if expr.is_Matrix else ((), [expr])
    is_boolean = bool(entries) and all(each.is_Relational or each.is_Boolean for each in entries)
    leaves += entries
    return Block(len(leaves) - len(entries), tuple(map(int, shape)), is_boolean)


def assemble(layout: Any, fill: Callable[[Block, Any], Any], results: Any) -> Any:
    if type(layout) is Block:
        return fill(layout, results)
    if type(layout) is dict:
        return {key: assemble(each, fill, results) for key, each in layout.items()}
    return type(layout)([assemble(each, fill, results) for each in layout])
