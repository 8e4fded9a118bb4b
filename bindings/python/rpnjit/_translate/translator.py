"""The translator from Python's syntax trees to graphs, for evaluate() and rpnjit.numexpr.

It visits each node after its operands. Python itself computes an operator on constants, as in
numexpr. For anything else a *policy*, which is a subclass, chooses the type to compute in and the
type of the result. The translator then converts the operands, takes the operation from
operations.py, and wraps an int32 result to 32 bits.
"""

import ast
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._settings import Settings, build
from rpnjit._translate import operations
from rpnjit._translate.graph import Expression, GraphBuilder, call
from rpnjit._translate.terms import Term, Type, convert

# Maps each node of a tree to its operands, in post-order.
Nodes = dict[ast.expr, list[ast.expr]]

SYMBOLS: dict[type, str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%",
    ast.Pow: "**", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^", ast.LShift: "<<",
    ast.RShift: ">>", ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">",
    ast.GtE: ">=", ast.USub: "neg", ast.UAdd: "pos", ast.Invert: "~"}
ON_CONSTANTS: dict[str, Callable[..., Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "//": operator.floordiv, "%": operator.mod, "**": operator.pow, "&": operator.and_,
    "|": operator.or_, "^": operator.xor, "<<": operator.lshift, ">>": operator.rshift,
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "neg": operator.neg, "pos": operator.pos, "~": operator.invert}
# Beyond these, Python's ints would take too much time or memory.
LARGEST_EXPONENT, LARGEST_SHIFT = 4096, 2**24


def walk(root: ast.expr, operands_of: Callable[[ast.expr], list[ast.expr]]) -> Nodes:
    nodes: Nodes = {}
    stack: list[tuple[ast.expr, list[ast.expr] | None]] = [(root, None)]
    while stack:
        node, operands = stack.pop()
        if operands is not None:
            nodes[node] = operands
        elif node not in nodes:
            stack.append((node, operands := operands_of(node)))
            for each in reversed(operands):
                stack.append((each, None))
    return nodes


def symbol_of(node: ast.AST) -> str | None:
    """None unless the node is one of the operators in SYMBOLS."""
    if isinstance(node, (ast.BinOp, ast.UnaryOp)):
        return SYMBOLS.get(type(node.op))
    is_comparison = isinstance(node, ast.Compare) and len(node.ops) == 1
    return SYMBOLS.get(type(getattr(node, "ops")[0])) if is_comparison else None


def build_translation(result: Expression, params: Iterable[Type],
                      math: str = "standard") -> _core.Program:
    """Compiles a program whose integers wrap, as NumPy's do."""
    declared = tuple([f"p{i}:{each.in_rpn}" for i, each in enumerate(params)])
    return build(result.graph.finish([result]), Settings(declared, math=math, overflow="wrap"),
                 _core.Warnings.off)


class Translator(ABC):
    def __init__(self) -> None:
        self.graph = GraphBuilder()
        # The policy adds a term for each of the program's parameters, in order.
        self.variables: dict[str, Term] = {}
        self.has_checks = False
        self.math = "standard"

    @abstractmethod
    def constant(self, number: Any) -> Term:
        """The term for a number."""

    @abstractmethod
    def operate(self, symbol: str, terms: list[Term]) -> Term:
        """Translates an operator whose operands are not all constant."""

    @abstractmethod
    def visit_other(self, node: ast.expr, terms: list[Term]) -> Term:
        """Translates a node that is neither a variable nor an operator."""

    def translate(self, nodes: Nodes) -> Term:
        """Gives the term for the last node."""
        terms: dict[ast.expr, Term] = {}
        with np.errstate(all="ignore"):
            for node, operands in nodes.items():
                terms[node] = self.visit(node, [terms[each] for each in operands])
        return terms[node]

    def visit(self, node: ast.expr, terms: list[Term]) -> Term:
        if isinstance(node, ast.Name):
            return self.variables[node.id]
        symbol = symbol_of(node)
        return self.apply_operator(symbol, terms) if symbol else self.visit_other(node, terms)

    def apply_operator(self, symbol: str, terms: list[Term]) -> Term:
        if not (terms[0].is_constant and terms[-1].is_constant):
            return self.operate(symbol, terms)
        numbers = [term.sample for term in terms]
        if symbol == "**" and not terms[0].type.is_complex and abs(numbers[1]) > LARGEST_EXPONENT:
            numbers[0] = float(numbers[0])
        if symbol == "<<" and type(numbers[0]) is int and numbers[0] and numbers[1] > LARGEST_SHIFT:
            raise OverflowError("the shift is too large")
        return self.constant(ON_CONSTANTS[symbol](*numbers))

    def convert(self, term: Term, target: Type) -> Expression:
        return term.value if term.type is target else convert(term.value, term.type, target)

    def compute(self, name: str, working: Type, terms: Sequence[Term]) -> Expression:
        return operations.apply(name, working, *[self.convert(term, working) for term in terms])

    def define(self, value: Expression, result: Type, sample: Any = None) -> Term:
        """The term for a value that has been computed in the type `result`."""
        return Term(value << 32 >> 32 if result is Type.INT32 else value, result, sample)

    def raise_if(self, condition: Expression, diagnostic: str) -> None:
        call("#raise " + diagnostic, condition)
        self.has_checks = True

    def compile(self, result: Expression) -> _core.Program:
        params = [term.type for term in self.variables.values()]
        return build_translation(result, params, self.math)
