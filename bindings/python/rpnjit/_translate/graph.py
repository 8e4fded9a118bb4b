"""Building a graph, which librpn turns into nodes without parsing any text.

A GraphBuilder collects the entries that include/rpn/detail/Graph.h describes. An Expression names
one entry, and Python's operators on it add more: `where(b == 0, 1, a / b)`. The operators mean what
they do in RPN, so dividing ints gives a float.
"""

import struct
from collections.abc import Callable, Iterable
from typing import Any

from rpnjit._settings import Graph

FLOAT, INT = struct.Struct("d"), struct.Struct("q")


class GraphBuilder:
    def __init__(self) -> None:
        # The index of each entry. Equal expressions share one.
        self.indices: dict[tuple[str, tuple[int, ...]], int] = {}

    def add(self, word: str, *arguments: int) -> "Expression":
        return Expression(self, self.indices.setdefault((word, arguments), len(self.indices)))

    def literal(self, number: int | float | complex) -> "Expression":
        """An int must fit int64."""
        if isinstance(number, float):
            return self.add("#float", *INT.unpack(FLOAT.pack(number)))
        if isinstance(number, complex):
            return call("complex", self.literal(number.real), number.imag)
        return self.add("#int", int(number))

    def parameter(self, position: int) -> "Expression":
        return self.add("#param", position)

    def finish(self, results: Iterable["Expression"]) -> Graph:
        return (*self.indices, *[("#result", (each.index,)) for each in results])


def call(word: str, *operands: Any) -> "Expression":
    """Adds a call of a built-in. Operands may be numbers, but one must be an Expression."""
    for each in operands:
        if type(each) is Expression:
            graph = each.graph
            break
    return graph.add(word, *[each.index if type(each) is Expression else graph.literal(each).index
                             for each in operands])


def operator(word: str) -> Callable[["Expression", Any], "Expression"]:
    return lambda a, b: call(word, a, b)


def reflected(word: str) -> Callable[["Expression", Any], "Expression"]:
    return lambda a, b: call(word, b, a)


class Expression:
    __slots__ = ("graph", "index")

    def __init__(self, graph: GraphBuilder, index: int) -> None:
        self.graph, self.index = graph, index

    __add__, __sub__, __mul__, __truediv__, __mod__ = map(operator, "+-*/%")
    __radd__, __rsub__, __rmul__, __rtruediv__ = map(reflected, "+-*/")
    __and__, __or__, __xor__, __pow__ = map(operator, ("&", "|", "xor", "pow"))
    __lshift__, __rshift__, __lt__, __gt__, __ge__ = map(operator, ("<<", ">>", "<", ">", ">="))
    __eq__, __ne__ = map(operator, ("==", "!="))  # type: ignore[assignment]

    def __neg__(self) -> "Expression":
        return call("neg", self)

    def __invert__(self) -> "Expression":
        return call("~", self)

    def __abs__(self) -> "Expression":
        return call("abs", self)


class Builtins:
    """`rpn.sin(x)` is the expression for a call of that built-in."""

    def __getattr__(self, word: str) -> Callable[..., Expression]:
        return lambda *operands: call(word, *operands)


rpn = Builtins()
where = rpn.where
