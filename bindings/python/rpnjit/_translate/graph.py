"""Expressions for librpn, which turns them into nodes without any text.

An Expression is a built-in's word and its operands, and Python's operators make more of them:
`where(b == 0, 1, a / b)`. The operators mean what they do in RPN, where an int divides to a float.
graph_of() then flattens expressions into the list that include/rpn/detail/Graph.h describes.
"""

import struct
from collections.abc import Callable, Iterable
from typing import Any

from rpnjit._settings import Graph

FLOAT, INT = struct.Struct("d"), struct.Struct("q")


def operator(word: str) -> Callable[["Expression", Any], "Expression"]:
    return lambda a, b: Expression(word, a, b)


def reflected(word: str) -> Callable[["Expression", Any], "Expression"]:
    return lambda a, b: Expression(word, b, a)


class Expression:
    """An operand may be a plain number. `immediates` are ints that come before the operands."""

    __slots__ = ("word", "operands", "immediates")

    def __init__(self, word: str, *operands: Any, immediates: tuple[int, ...] = ()) -> None:
        self.word, self.immediates = word, immediates
        self.operands = [each if type(each) is Expression else literal(each) for each in operands]

    __add__, __sub__, __mul__, __truediv__, __mod__ = map(operator, "+-*/%")
    __radd__, __rsub__, __rmul__, __rtruediv__ = map(reflected, "+-*/")
    __and__, __or__, __xor__, __pow__ = map(operator, ("&", "|", "xor", "pow"))
    __lshift__, __rshift__, __lt__, __gt__, __ge__ = map(operator, ("<<", ">>", "<", ">", ">="))
    __eq__, __ne__ = map(operator, ("==", "!="))  # type: ignore[assignment]

    def __neg__(self) -> "Expression":
        return Expression("neg", self)

    def __invert__(self) -> "Expression":
        return Expression("~", self)

    def __abs__(self) -> "Expression":
        return Expression("abs", self)


class Builtins:
    """`rpn.sin(x)` is the expression for a call of that built-in."""

    def __getattr__(self, word: str) -> Callable[..., Expression]:
        return lambda *operands: Expression(word, *operands)


rpn = Builtins()
where = rpn.where


def literal(number: int | float | complex) -> Expression:
    """An int must fit int64."""
    if isinstance(number, complex):
        return Expression("complex", number.real, number.imag)
    if isinstance(number, float):
        return Expression("#float", immediates=INT.unpack(FLOAT.pack(number)))
    return Expression("#int", immediates=(int(number),))


def parameter(position: int) -> Expression:
    return Expression("#param", immediates=(position,))


def graph_of(results: Iterable[Expression], checks: Iterable[Expression] = ()) -> Graph:
    """Lists each expression after its operands, without recursion. Equal ones share an entry."""
    entries: dict[tuple[str, tuple[int, ...]], int] = {}
    indices: dict[int, int] = {}
    results = list(results)
    stack = [*checks, *results][::-1]
    while stack:
        top = stack[-1]
        if waiting := [each for each in top.operands if id(each) not in indices]:
            stack += reversed(waiting)
            continue
        entry = top.word, (*top.immediates, *[indices[id(each)] for each in top.operands])
        indices[id(stack.pop())] = entries.setdefault(entry, len(entries))
    return (*entries, *(("#result", (indices[id(each)],)) for each in results))
