"""Expressions as Python's syntax trees, from text or from arithmetic on `E`. No text is run."""

import ast
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from rpnjit._translate.translator import walk
from rpnjit.numexpr._types import FUNCTIONS, NAMES, REDUCTIONS, STRINGS, type_of_constant

NO_TRUTH = ("and, or, not, if and chained comparisons do not work on arrays; write & | ~ and "
            "where()")


def operands_of(node: ast.expr) -> list[ast.expr]:
    """Gives a node's operands. Refuses what numexpr refuses, with the same exceptions."""
    if isinstance(node, ast.BinOp) and not isinstance(node.op, ast.MatMult):
        return [node.left, node.right]
    if isinstance(node, ast.UnaryOp) and not isinstance(node.op, ast.Not):
        return [node.operand]
    if isinstance(node, ast.Compare) and len(node.ops) == 1 and not isinstance(
            node.ops[0], (ast.In, ast.NotIn, ast.Is, ast.IsNot)):
        return [node.left, node.comparators[0]]
    if isinstance(node, ast.Attribute):
        if node.attr not in ("real", "imag"):
            raise AttributeError(f"an array has no '{node.attr}' here, only 'real' and 'imag'")
        return [node.value]
    if isinstance(node, ast.Call):
        return arguments_of(node)
    if isinstance(node, ast.Constant) and isinstance(node.value, (str, bytes)):
        raise NotImplementedError(STRINGS)
    if isinstance(node, ast.Name) and (node.id in FUNCTIONS or node.id in REDUCTIONS):
        raise TypeError(f"'{node.id}' is a function, and cannot name a variable")
    if isinstance(node, (ast.Name, ast.Constant)):
        return []
    if isinstance(node, (ast.BoolOp, ast.UnaryOp, ast.Compare, ast.IfExp)):
        raise TypeError(NO_TRUTH)
    raise TypeError(f"an expression of numbers cannot hold '{ast.unparse(node)}'")


def arguments_of(call: ast.Call) -> list[ast.expr]:
    name = getattr(call.func, "id", "")
    if name == "contains":
        raise NotImplementedError(STRINGS)
    if name not in FUNCTIONS and name not in REDUCTIONS:
        raise TypeError(f"unknown function '{ast.unparse(call.func)}'")
    if any(name not in REDUCTIONS or keyword.arg != "axis" for keyword in call.keywords):
        raise TypeError(f"{name} has no such keyword")
    return call.args + [keyword.value for keyword in call.keywords]


class Tree:
    def __init__(self, root: ast.expr) -> None:
        self.nodes = walk(root, operands_of)
        self.names = tuple(sorted({node.id for node in self.nodes if isinstance(node, ast.Name)}))


@lru_cache(maxsize=256)
def parse(text: str, sanitize: bool) -> Tree:
    """`sanitize` forbids names such as `__this__`. Otherwise it only changes the exception for
    syntax that is refused anyway."""
    forbidden = ValueError(f"the expression {text} has forbidden control characters")
    if sanitize and re.search(r"[;:[]|\b__\w+__\b", re.sub(r"'[^']*'", "", text)):
        raise forbidden
    root = ast.parse(text, "<expr>", "eval").body
    if sanitize and re.search(r"\.(?!\d)", text) and any(
            isinstance(node, ast.Attribute) and node.attr not in ("real", "imag")
            for node in ast.walk(root)):
        raise forbidden
    return Tree(root)


def tree_of(operand: Any) -> ast.expr:
    if isinstance(operand, ExpressionNode):
        return operand.tree
    if not isinstance(operand, (int, float, complex, np.number, np.bool_)):
        raise TypeError(f"unsupported object type: {type(operand)}")
    return ConstantNode(operand).tree


Method = Callable[["ExpressionNode", Any], "ExpressionNode"]


def binary(op: ast.operator) -> tuple[Method, Method]:
    """Makes an operator's method and its reflected method, such as __add__ and __radd__."""
    return (lambda self, other: ExpressionNode(ast.BinOp(self.tree, op, tree_of(other))),
            lambda self, other: ExpressionNode(ast.BinOp(tree_of(other), op, self.tree)))


def comparison(op: ast.cmpop) -> Any:
    return lambda self, other: ExpressionNode(ast.Compare(self.tree, [op], [tree_of(other)]))


def unary(op: ast.unaryop) -> Callable[["ExpressionNode"], "ExpressionNode"]:
    return lambda self: ExpressionNode(ast.UnaryOp(op, self.tree))


class ExpressionNode:
    """What arithmetic on `E.a` and the like gives. NumExpr compiles it."""

    def __init__(self, tree: ast.expr) -> None:
        self.tree = tree

    __add__, __radd__ = binary(ast.Add())
    __sub__, __rsub__ = binary(ast.Sub())
    __mul__, __rmul__ = binary(ast.Mult())
    __truediv__, __rtruediv__ = binary(ast.Div())
    __floordiv__, __rfloordiv__ = binary(ast.FloorDiv())
    __mod__, __rmod__ = binary(ast.Mod())
    __pow__, __rpow__ = binary(ast.Pow())
    __lshift__, __rlshift__ = binary(ast.LShift())
    __rshift__, __rrshift__ = binary(ast.RShift())
    __and__, __rand__ = binary(ast.BitAnd())
    __or__, __ror__ = binary(ast.BitOr())
    __xor__, __rxor__ = binary(ast.BitXor())
    __eq__, __ne__ = comparison(ast.Eq()), comparison(ast.NotEq())
    __lt__, __le__ = comparison(ast.Lt()), comparison(ast.LtE())
    __gt__, __ge__ = comparison(ast.Gt()), comparison(ast.GtE())
    __neg__, __pos__, __invert__ = unary(ast.USub()), unary(ast.UAdd()), unary(ast.Invert())
    real = property(lambda self: ExpressionNode(ast.Attribute(self.tree, "real", ast.Load())))
    imag = property(lambda self: ExpressionNode(ast.Attribute(self.tree, "imag", ast.Load())))

    def __bool__(self) -> bool:
        raise TypeError(NO_TRUTH)

    def __repr__(self) -> str:
        return f"<expression {ast.unparse(self.tree)}>"


class ConstantNode(ExpressionNode):
    def __init__(self, value: Any) -> None:
        super().__init__(ast.Constant(value))
        self.value = value
        self.astKind = NAMES[type_of_constant(value)]


class Variables:
    def __getattr__(self, name: str) -> ExpressionNode:
        if name.startswith("_"):
            raise AttributeError(name)
        return ExpressionNode(ast.Name(name, ast.Load()))


E = Variables()
