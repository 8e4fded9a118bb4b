"""Translates SymPy's expressions to a graph (see _translate/graph.py).

Each node is visited once, by identity and without recursion. The graph does not depend on which
arguments are complex, so every operation here must work on both real and complex operands.
"""

import cmath
import math
import operator
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

from rpnjit._errors import Error
from rpnjit._translate import operations
from rpnjit._translate.graph import Expression, GraphBuilder, call, rpn, where
from rpnjit._translate.operations import SYNONYMS, Definitions
from rpnjit._translate.terms import Type


def reciprocal_of(word: str) -> Callable[[Expression], Expression]:
    """Builds 1 / word(a), since RPN's own cot, sec and the like take no complex numbers."""
    return lambda a: 1 / call(word, a)


def of_reciprocal(word: str) -> Callable[[Expression], Expression]:
    return lambda a: call(word, 1 / a)


# RPN's built-in for each of these classes of SymPy's.
WORDS = {
    **{name: name for name in """sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp
       exp2 expm1 log2 log10 log1p erf erfc gamma factorial floor sign arg atan2 hypot fma besselj
       bessely""".split()},
    "Abs": "abs", "ceiling": "ceil", "re": "real", "im": "imag", "conjugate": "conj",
    "loggamma": "lgamma", "Sqrt": "sqrt", "Cbrt": "cbrt", "Mod": "mod", "Heaviside": "heaviside",
    "Equality": "==", "Unequality": "!=", "StrictLessThan": "<", "LessThan": "<=",
    "StrictGreaterThan": ">", "GreaterThan": ">=", "Not": "not", "ITE": "where"}
FUNCTIONS: Definitions = {
    **{name: partial(call, word) for name, word in WORDS.items()},
    **{name: reciprocal_of(word) for name, word in dict(
        cot="tan", sec="cos", csc="sin", coth="tanh", sech="cosh", csch="sinh").items()},
    **{name: of_reciprocal(word) for name, word in dict(
        acot="atan", asec="acos", acsc="asin", acoth="atanh", asech="acosh",
        acsch="asinh").items()},
    "log": lambda a, base=None: rpn.log(a) if base is None else rpn.log(a) / rpn.log(base),
    "frac": lambda a: a - rpn.floor(a),
    "sinc": lambda a: where(a == 0, 1, rpn.sin(a) / a),
    "KroneckerDelta": lambda a, b, *_: rpn.float(a == b),
    "UnevaluatedExpr": lambda a: a,
    "Implies": lambda a, b: (a == 0) | (b != 0)}
# These take any number of arguments, two at a time.
FOLDS: Definitions = {
    "Max": rpn.max, "Min": rpn.min, "And": lambda a, b: (a != 0) & (b != 0),
    "Or": lambda a, b: (a != 0) | (b != 0), "Xor": lambda a, b: (a != 0) != (b != 0)}
# The arity of each function that SymPy does not know, but that its lambdify would find in NumPy.
NUMPY_ARITIES = {
    **dict.fromkeys("""sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh exp
                    exp2 expm1 log log2 log10 log1p sqrt cbrt abs floor ceil trunc rint round sign
                    real imag conj degrees radians isnan isinf isfinite signbit erf erfc absolute
                    fabs angle deg2rad rad2deg square reciprocal""".split(), 1),
    **dict.fromkeys("""arctan2 hypot copysign fmin fmax mod heaviside nextafter power fmod
                    remainder maximum minimum""".split(), 2),
    "clip": 3, "where": 3}
ATOMS = {"ImaginaryUnit": 1j, "BooleanTrue": 1, "BooleanFalse": 0, "ComplexInfinity": math.nan,
         "NaN": math.nan}


def unsupported(message: str) -> Error:
    return Error(f"error: {message}", "Unsupported", message=message)


def quotient(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def with_plain_zeros(value: Expression) -> Expression:
    """Makes the zeros of a complex sum or product positive. A negative zero would put a value such
    as 1 - x**2 on the wrong side of a branch cut."""
    return call("#plain zeros", value)


class SympyTranslator:
    def __init__(self, graph: GraphBuilder, param_for: Callable[[Any], Expression | None],
                 functions: Mapping[str, Callable[..., Any]], uses_imps: bool) -> None:
        """`param_for` gives the parameter that stands for a node, if one does."""
        self.graph = graph
        self.param_for, self.supplied, self.uses_imps = param_for, functions, uses_imps
        # The caller's functions that the program calls, under their names as externs.
        self.externs: dict[str, Callable[..., Any]] = {}
        # The number of each extern, by the id of its function and its arity.
        self.extern_numbers: dict[tuple[int, int], int] = {}
        # The value of each node by id(). The entry keeps the node alive, so the id stays unique.
        self.visited: dict[int, tuple[Expression, Any]] = {}
        # The ids of the nodes that depend on no argument.
        self.constants: set[int] = set()

    def value_of(self, root: Any) -> Expression:
        visited = self.visited
        stack: list[tuple[Any, Any]] = [(root, None)]
        while stack:
            node, operands = stack.pop()
            if operands is not None:
                values = [visited[id(each)][0] for each in operands]
                visited[id(node)] = self.combine(node, values), node
            elif id(node) in visited:
                continue
            elif param := self.param_for(node):
                visited[id(node)] = param, node
            elif (number := number_of(node)) is not None:
                visited[id(node)] = self.graph.literal(number), node
                self.constants.add(id(node))
            else:
                operands = self.operands_of(node)
                stack.append((node, operands))
                stack += [(each, None) for each in operands]
        return visited[id(root)][0]

    def supplied_for(self, node: Any) -> Callable[..., Any] | None:
        if not node.is_Function:
            return None
        own = getattr(node, "_imp_", None) if self.uses_imps else None
        return own or self.supplied.get(type(node).__name__)

    def is_divisor(self, factor: Any) -> bool:
        return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp.p == -1
                    and not self.param_for(factor))

    def operands_of(self, node: Any) -> Any:
        """The nodes to translate before this one. Raises Error if RPN cannot compute it."""
        if node.is_Mul:
            return [each.base if self.is_divisor(each) else each for each in node.args]
        if node.is_Add or node.is_Pow or self.supplied_for(node) or is_of_numpy(node):
            return node.args
        name = type(node).__name__
        if str(type(node).__module__).startswith("sympy.") and not hasattr(type(node), "name"):
            if name == "Piecewise":
                return [each for pair in node.args for each in pair.args]
            if name in ("besselj", "bessely") and not node.args[0].is_Integer:
                raise unsupported(f"the order of {name} must be a whole number")
            if name == "Sum" and all(end.is_Integer for _, *ends in node.limits for end in ends):
                return [node.doit(deep=False)]
            if name in FUNCTIONS or name in FOLDS:
                return node.args
        if node.is_Function:
            raise unsupported(f"unknown function '{name}'; supply it, as in "
                              f"modules={{'{name}': function}}, or list its call as an argument")
        raise unsupported(f"cannot compute SymPy's {name}; try doit(), or list it as an argument")

    def combine(self, node: Any, values: list[Expression]) -> Expression:
        name = type(node).__name__
        if self.constants.issuperset(map(id, node.args)) and not self.supplied_for(node):
            self.constants.add(id(node))
            # Let SymPy compute a complex constant such as (-1)**(1/3). Its operands are real, so
            # compiled code would give NaN.
            if (node.is_Pow or node.is_Function) and (number := complex_value_of(node)):
                return self.graph.literal(number)
        if node.is_Add:
            return with_plain_zeros(reduce(operator.add, values))
        if node.is_Mul:
            return self.product(node.args, values)
        if node.is_Pow:
            return self.power(node.exp, *values)
        if function := self.supplied_for(node):
            return self.call(function, *values)
        if is_of_numpy(node):
            word = "abs" if name == "fabs" else SYNONYMS.get(name, name)
            values[0] = values[0] != 0 if name == "where" else values[0]
            return operations.apply(word, Type.FLOAT64, *values) * 1.0
        if name == "Piecewise":
            result = self.graph.literal(math.nan)
            for pair, value, condition in reversed(list(zip(node.args, values[::2], values[1::2]))):
                is_default = type(pair.cond).__name__ == "BooleanTrue"
                result = value if is_default else where(condition, value, result)
            return result
        if name in FOLDS:
            return reduce(FOLDS[name], values)
        return values[0] if name == "Sum" else FUNCTIONS[name](*values)

    def product(self, factors: Any, values: list[Expression]) -> Expression:
        above: list[Expression] = []
        below: list[Expression] = []
        for factor, value in zip(factors, values):
            (below if self.is_divisor(factor) else above).append(value)
        is_negated = factors[0].is_Number and float(factors[0]) == -1
        if is_negated and len(above) > 1:
            above[:2] = [-above[1]]
        result: Expression = reduce(operator.truediv, below,
                                    reduce(operator.mul, above or [self.graph.literal(1)]))
        # A mere change of sign keeps its negative zeros. -I is a constant, whose real part is +0.
        is_change_of_sign = (is_negated and len(values) <= 2
                             and type(factors[-1]).__name__ != "ImaginaryUnit")
        return result if is_change_of_sign else with_plain_zeros(result)

    def power(self, exponent: Any, a: Expression, b: Expression) -> Expression:
        if exponent.is_Rational and exponent.q == 2 and abs(exponent.p) == 1:
            root = self.call(self.supplied["sqrt"], a) if "sqrt" in self.supplied else rpn.sqrt(a)
            return root if exponent.p == 1 else 1 / root
        return a ** (exponent.p if exponent.is_Integer and abs(exponent.p) < 2**31 else b)

    def call(self, function: Callable[..., Any], *arguments: Expression) -> Expression:
        number = self.extern_numbers.setdefault((id(function), len(arguments)), len(self.externs))
        self.externs[f"f{number}"] = function
        return self.graph.add("#extern", number, *[each.index for each in arguments])


def number_of(node: Any) -> int | float | complex | None:
    """The value of a constant atom, or None for any other node. Raises Error for a symbol."""
    if node.args:
        return None
    if node.is_Rational:
        return quotient(node.p, node.q)
    if type(node).__name__ in ATOMS and not node.is_Function:
        return ATOMS[type(node).__name__]
    if node.is_Symbol:
        raise unsupported(f"the symbol '{node}' is not among the arguments; add it, or "
                          "substitute a value")
    is_number = getattr(node, "is_Number", False) or getattr(node, "is_NumberSymbol", False)
    return float(node) if is_number else None


def complex_value_of(constant: Any) -> complex | None:
    """None if the constant is real or infinite, or if SymPy cannot compute it."""
    try:
        value = 0j if constant.is_real else complex(constant)
    except (TypeError, ValueError, ArithmeticError):
        return None
    return value if value.imag != 0 and cmath.isfinite(value) else None


def is_of_numpy(node: Any) -> bool:
    is_undefined = node.is_Function and hasattr(type(node), "name")
    return bool(is_undefined and NUMPY_ARITIES.get(type(node).__name__) == len(node.args))
