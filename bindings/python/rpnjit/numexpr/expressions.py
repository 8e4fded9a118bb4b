"""What programs import from numexpr.expressions."""

import ast
from functools import partial
from typing import Any

from rpnjit.numexpr._trees import ConstantNode, E, ExpressionNode, tree_of
from rpnjit.numexpr._types import FUNCTIONS, REDUCTIONS

__all__ = ["ConstantNode", "E", "ExpressionNode", "functions"]


def _call(name: str, *operands: Any, **keywords: Any) -> ExpressionNode:
    return ExpressionNode(ast.Call(
        ast.Name(name, ast.Load()), [tree_of(each) for each in operands],
        [ast.keyword(key, ast.Constant(value)) for key, value in keywords.items()]))


# For each function's name, a callable that builds the node for a call of it.
functions = {name: partial(_call, name) for name in (*FUNCTIONS, *REDUCTIONS)}
