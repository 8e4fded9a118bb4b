"""evaluate(), validate() and re_evaluate()."""

import os
import sys
import threading
import weakref
from collections.abc import Mapping
from functools import lru_cache
from types import FrameType
from typing import Any, NoReturn

import numpy as np

from rpnjit import _core
from rpnjit._data.scopes import look_up
from rpnjit._translate.terms import Type
from rpnjit.numexpr._expression import Compiled, optimization_in, types_of
from rpnjit.numexpr._trees import parse

Scope = Mapping[str, Any] | None
# The casting rules that accept every input that a shortcut takes.
LENIENT = ("same_kind", "safe", "unsafe")
# `latest.call` is what re_evaluate() repeats on this thread: the expression, a weak reference to
# `out` or None, `order` and `casting`.
latest = threading.local()


class Expression:
    """A parsed text and its options, with a program for each combination of input types."""

    def __init__(self, text: str, sanitize: bool, optimization: str) -> None:
        self.tree = parse(text, sanitize)
        self.optimization = optimization
        self.shortcuts = _core.Shortcuts(self.tree.names)
        self.compiled: dict[tuple[Type, ...], Compiled] = {}

    def compile(self, arrays: list[Any]) -> Compiled:
        if (types := types_of(arrays)) not in self.compiled:
            self.compiled[types] = Compiled(self.tree, dict(zip(self.tree.names, types)),
                                            self.optimization)
        return self.compiled[types]

    def values(self, local_dict: Scope, global_dict: Scope, frame: FrameType) -> list[Any]:
        if local_dict is None:
            return look_up(self.tree.names, frame, global_dict, refuse_name)
        values = []
        for name in self.tree.names:
            try:
                values.append(local_dict[name])
            except KeyError:
                values.append((frame.f_globals if global_dict is None else global_dict)[name])
        return values

    def run(self, values: list[Any], out: Any, order: str, casting: str) -> Any:
        is_usual = out is None and order == "K" and casting in LENIENT
        if is_usual and (result := self.shortcuts.run(values)) is not None:
            return result
        arrays = [np.asarray(value) for value in values]
        if is_usual and (result := self.shortcuts.run(arrays)) is not None:
            return result
        compiled = self.compile(arrays)
        compiled._add_shortcut(self.shortcuts, [array if array.ndim else value
                                                for array, value in zip(arrays, values)])
        return compiled.run(*arrays, out=out, order=order, casting=casting)


cached_expression = lru_cache(maxsize=256)(Expression)


def refuse_name(name: str, *scopes: Any) -> NoReturn:
    raise KeyError(name) from None


def expression_for(text: Any, sanitize: bool | None, options: dict[str, Any]) -> Expression:
    if not isinstance(text, str):
        raise ValueError("must specify expression as a string")
    if sanitize is None:
        sanitize = bool(int(os.environ.get("NUMEXPR_SANITIZE", 1)))
    return cached_expression(text, sanitize, optimization_in(options) if options else "aggressive")


def remember(expression: Expression, out: Any, order: str, casting: str) -> None:
    latest.call = expression, None if out is None else weakref.ref(out), order, casting


def evaluate(ex: str, local_dict: Scope = None, global_dict: Scope = None, out: Any = None,
             order: str = "K", casting: str = "same_kind", sanitize: bool | None = None,
             _frame_depth: int = 3, disable_cache: bool = False, **kwargs: Any) -> Any:
    """Evaluates an expression element by element, as numexpr.evaluate does.

    local_dict, global_dict  Where the names are found; by default the caller's.
    out            An array to fill, which may be one of the inputs.
    order          The layout of the result: "K", "C", "F" or "A".
    casting        NumPy's rule for the inputs and for `out`.
    sanitize       Refuses attributes, indices and the like with ValueError, as numexpr does.
                   Without it they raise other exceptions; the text is never run as Python.
    disable_cache  Does not record this call for re_evaluate(). No array is kept alive either way.
    optimization   "aggressive", "moderate" or "none": which constant powers become products.
    truediv        Accepted for compatibility, and ignored.
    """
    expression = expression_for(ex, sanitize, kwargs)
    values = expression.values(local_dict, global_dict, sys._getframe(_frame_depth - 2))
    result = expression.run(values, out, order, casting)
    if not disable_cache:
        remember(expression, out, order, casting)
    return result


def validate(ex: str, local_dict: Scope = None, global_dict: Scope = None, out: Any = None,
             order: str = "K", casting: str = "safe", _frame_depth: int = 2,
             sanitize: bool | None = None, **kwargs: Any) -> Exception | None:
    """Compiles the expression for re_evaluate(). Gives what evaluate() would raise, or None."""
    try:
        expression = expression_for(ex, sanitize, kwargs)
        values = expression.values(local_dict, global_dict, sys._getframe(_frame_depth - 1))
        expression.compile([np.asarray(value) for value in values])
        remember(expression, out, order, casting)
    except Exception as error:
        return error
    return None


def re_evaluate(local_dict: Scope = None, global_dict: Scope = None, _frame_depth: int = 2) -> Any:
    """Repeats this thread's latest evaluate() or validate(), with the names' current values."""
    if not hasattr(latest, "call"):
        raise RuntimeError("there is nothing to repeat; call evaluate or validate first")
    expression, out, order, casting = latest.call
    values = expression.values(local_dict, global_dict, sys._getframe(_frame_depth - 1))
    return expression.run(values, out and out(), order, casting)
