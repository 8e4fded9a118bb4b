"""What programs import from numexpr.necompiler."""

from typing import Any

import numpy as np

from rpnjit.numexpr._evaluate import evaluate, re_evaluate, validate
from rpnjit.numexpr._expression import NumExpr, disassemble
from rpnjit.numexpr._trees import parse
from rpnjit.numexpr._types import PYTHON_TYPES, type_of_dtype

__all__ = ["NumExpr", "disassemble", "double", "evaluate", "getExprNames", "getType", "re_evaluate",
           "validate"]
double = np.float64


def getExprNames(text: str, context: Any, sanitize: bool = True) -> tuple[list[str], bool]:
    """Returns the expression's variables, and whether it uses Intel's VML, which it never does."""
    return list(parse(text, sanitize).names), False


def getType(array: Any) -> type:
    """Returns the type that stands for the array's dtype in the signature of a NumExpr."""
    return PYTHON_TYPES[type_of_dtype(array.dtype)]
