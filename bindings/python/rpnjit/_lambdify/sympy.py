"""SymPy's expressions as the statements of a program.

Nodes are visited once each, by identity and without recursion. Equal ones get equal text, and so
share a name. Nothing of the user's is ever part of the text.
"""

import cmath
import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from rpnjit._errors import Error
from rpnjit._translate.operations import literal

# By the names of SymPy's classes.
FUNCTIONS = {
    **{name: f"{name}({{0}})" for name in """sin cos tan asin acos atan sinh cosh tanh asinh acosh
       atanh exp exp2 expm1 log2 log10 log1p erf erfc gamma factorial floor sign arg""".split()},
    "Abs": "abs({0})", "ceiling": "ceil({0})", "re": "real({0})", "im": "imag({0})",
    "conjugate": "conj({0})", "loggamma": "lgamma({0})", "Sqrt": "sqrt({0})", "Cbrt": "cbrt({0})",
    "log": "log({0})", "frac": "{0} - floor({0})", "sinc": "where({0} == 0, 1, sin({0}) / {0})",
    "cot": "1 / tan({0})", "sec": "1 / cos({0})", "csc": "1 / sin({0})",
    "coth": "1 / tanh({0})", "sech": "1 / cosh({0})", "csch": "1 / sinh({0})",
    "acot": "atan(1 / {0})", "asec": "acos(1 / {0})", "acsc": "asin(1 / {0})",
    "acoth": "atanh(1 / {0})", "asech": "acosh(1 / {0})", "acsch": "asinh(1 / {0})",
    "atan2": "atan2({0}, {1})", "hypot": "hypot({0}, {1})", "fma": "fma({0}, {1}, {2})",
    "Mod": "mod({0}, {1})", "Heaviside": "heaviside({0}, {1})",
    "KroneckerDelta": "float({0} == {1})", "UnevaluatedExpr": "{0}",
    "Equality": "{0} == {1}", "Unequality": "{0} != {1}", "StrictLessThan": "{0} < {1}",
    "LessThan": "{0} <= {1}", "StrictGreaterThan": "{0} > {1}", "GreaterThan": "{0} >= {1}",
    "Not": "!{0}", "Implies": "!{0} | !!{1}", "ITE": "where({0}, {1}, {2})",
}
# For a function that SymPy does not know, and whose name its lambdify would find in NumPy.
NUMPY_FUNCTIONS = {
    **{name: f"{name}({{0}})" for name in """sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh
       arccosh arctanh exp exp2 expm1 log log2 log10 log1p sqrt cbrt abs floor ceil trunc rint sign
       real imag conj degrees radians isnan isinf isfinite signbit erf erfc""".split()},
    **{name: f"{name}({{0}}, {{1}})" for name in """arctan2 hypot copysign fmin fmax mod heaviside
       nextafter""".split()},
    "absolute": "abs({0})", "fabs": "abs({0})", "angle": "arg({0})", "round": "rint({0})",
    "deg2rad": "radians({0})", "rad2deg": "degrees({0})", "square": "{0} * {0}",
    "reciprocal": "1 / {0}", "power": "{0} ^ {1}", "fmod": "{0} % {1}",
    "remainder": "mod({0}, {1})", "maximum": "max({0}, {1})", "minimum": "min({0}, {1})",
    "clip": "min(max({0}, {1}), {2})", "where": "where({0}, {1}, {2})",
}
# These take any number of arguments, two at a time.
FOLDS = {"Max": "max({0}, {1})", "Min": "min({0}, {1})", "And": "({0} != 0) & ({1} != 0)",
         "Or": "({0} != 0) | ({1} != 0)", "Xor": "({0} != 0) != ({1} != 0)"}
# These give a real number, whatever they take.
REAL = ("Abs", "re", "im", "arg", "Equality", "Unequality", "KroneckerDelta", "abs", "absolute",
        "real", "imag", "angle")
# Among the bits of what makes a value complex. Those of the parameters follow.
ALWAYS_COMPLEX = 1
BESSELS = ("besselj", "bessely")
ATOMS = {"ImaginaryUnit": "1j", "BooleanTrue": "1", "BooleanFalse": "0",
         "ComplexInfinity": "nan", "NaN": "nan"}


def unsupported(message: str) -> Error:
    return Error(f"error: {message}", "Unsupported", message=message)


def quotient(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


class Statements:
    def __init__(self, param_for: Callable[[Any], str | None],
                 functions: Mapping[str, Callable[..., Any]], uses_imps: bool) -> None:
        """`param_for` gives the parameter that stands for a node, if one does."""
        self.param_for, self.supplied, self.uses_imps = param_for, functions, uses_imps
        self.lines: list[str] = []
        # The name of SymPy's class that each line stands for.
        self.origins: list[str] = []
        self.externs: dict[str, Callable[..., Any]] = {}
        self.extern_names: dict[tuple[int, int], str] = {}
        self.names: dict[str, str] = {}
        # Each holds its node, so that no other gets the same id.
        self.visited: dict[int, tuple[str, Any]] = {}
        # The ids of the nodes that depend on no argument.
        self.constants: set[int] = set()
        self.origin = ""
        # For each value, the bits of what would make it complex.
        self.causes = {"1j": ALWAYS_COMPLEX}
        # The same for each line that is a sum, or a product other than a change of sign.
        self.sums: dict[int, int] = {}

    def value_of(self, root: Any) -> str:
        visited = self.visited
        stack: list[tuple[Any, Any]] = [(root, None)]
        while stack:
            node, operands = stack.pop()
            if operands is not None:
                self.origin = type(node).__name__
                codes = [visited[id(each)][0] for each in operands]
                visited[id(node)] = self.combine(node, codes), node
                self.follow_causes(node, visited[id(node)][0], codes)
            elif id(node) in visited:
                continue
            elif code := self.param_for(node) or self.atom(node):
                visited[id(node)] = code, node
                if code[0] != "p":
                    self.constants.add(id(node))
            else:
                operands = self.operands_of(node)
                stack.append((node, operands))
                stack += [(each, None) for each in operands]
        return visited[id(root)][0]

    def follow_causes(self, node: Any, name: str, operands: list[str]) -> None:
        if name[0] != "t" or name in self.causes:
            return
        causes = 0
        for code in operands if self.origin not in REAL and not self.supplied_for(node) else ():
            causes |= 2 << int(code[1:]) if code[0] == "p" else self.causes.get(code, 0)
        self.causes[name] = causes
        if node.is_Add or (node.is_Mul and (len(operands) > 2 or operands[0] != "(-1.0)")):
            self.sums[int(name[1:])] = causes

    def define(self, code: str) -> str:
        name = self.names.get(code)
        if name is None:
            name = self.names[code] = f"t{len(self.lines)}"
            self.add_line(f"let {name} = {code};")
        return name

    def add_line(self, line: str) -> None:
        self.lines.append(line)
        self.origins.append(self.origin)

    def atom(self, node: Any) -> str | None:
        if node.args:
            return None
        if node.is_Rational:
            return literal(quotient(node.p, node.q))
        if type(node).__name__ in ATOMS and not node.is_Function:
            return ATOMS[type(node).__name__]
        if node.is_Symbol:
            raise unsupported(f"the symbol '{node}' is not among the arguments; add it, or "
                              "substitute a value")
        return literal(float(node)) if getattr(node, "is_Number", False) or getattr(
            node, "is_NumberSymbol", False) else None

    def supplied_for(self, node: Any) -> Callable[..., Any] | None:
        if not node.is_Function:
            return None
        own = getattr(node, "_imp_", None) if self.uses_imps else None
        return own or self.supplied.get(type(node).__name__)

    def operands_of(self, node: Any) -> Any:
        """Refuses what we have no text for."""
        if node.is_Mul:
            return [each.base if is_reciprocal(each) and not self.param_for(each) else each
                    for each in node.args]
        if node.is_Add or node.is_Pow or self.supplied_for(node):
            return node.args
        name = type(node).__name__
        if str(type(node).__module__).startswith("sympy.") and not hasattr(type(node), "name"):
            if name == "Piecewise":
                return [each for pair in node.args for each in pair.args]
            if name in BESSELS and not node.args[0].is_Integer:
                raise unsupported(f"the order of {name} must be a whole number")
            if name == "Sum" and all(end.is_Integer for _, *ends in node.limits for end in ends):
                return [node.doit(deep=False)]
            if name in FUNCTIONS or name in FOLDS or name in BESSELS:
                return node.args
        if spelling_in_numpy(node):
            return node.args
        if node.is_Function:
            raise unsupported(f"unknown function '{name}'; supply it, as in "
                              f"modules={{'{name}': function}}, or list its call as an argument")
        raise unsupported(f"cannot compute SymPy's {name}; try doit(), or list it as an argument")

    def combine(self, node: Any, codes: list[str]) -> str:
        name = self.origin
        if self.constants.issuperset(map(id, node.args)) and not self.supplied_for(node):
            self.constants.add(id(node))
            # Of real operands, such as those of a root of -1, the code would give NaN.
            if (node.is_Pow or node.is_Function) and (number := complex_value_of(node)):
                result = self.define(literal(number))
                self.causes[result] = ALWAYS_COMPLEX
                return result
        if node.is_Add:
            return self.define(" + ".join(codes))
        if node.is_Mul:
            return self.product(node, codes)
        if node.is_Pow:
            return self.power(node.exp, *codes)
        if function := self.supplied_for(node):
            return self.define(f"{self.extern_for(function, len(codes))}({', '.join(codes)})")
        if spelling := spelling_in_numpy(node):
            return self.define(f"{spelling.format(*codes)} * 1.0")
        if name == "Piecewise":
            result = "nan"
            for value, condition in reversed(list(zip(codes[::2], codes[1::2]))):
                result = value if condition == "1" else self.define(
                    f"where({condition}, {value}, {result})")
            return result
        if name in FOLDS:
            return reduce(lambda a, b: self.define(FOLDS[name].format(a, b)), codes)
        if name in BESSELS:
            return self.define(f"{name}({int(node.args[0])}, {codes[1]})")
        if name == "log" and len(codes) == 2:
            return self.define(f"log({codes[0]}) / log({codes[1]})")
        return codes[0] if name == "Sum" else self.define(FUNCTIONS[name].format(*codes))

    def product(self, node: Any, codes: list[str]) -> str:
        above: list[str] = []
        below: list[str] = []
        for factor, code in zip(node.args, codes):
            (below if is_reciprocal(factor) and not self.param_for(factor) else above).append(code)
        sign = ""
        if len(above) > 1 and above[0] == "(-1.0)":
            sign, above = "-", above[1:]
        return self.define(" / ".join([sign + (" * ".join(above) or "1"), *below]))

    def power(self, exponent: Any, a: str, b: str) -> str:
        if exponent.is_Rational and exponent.q == 2 and abs(exponent.p) == 1:
            root = self.extern_for(self.supplied["sqrt"], 1) if "sqrt" in self.supplied else "sqrt"
            return self.define(f"{root}({a})" if exponent.p == 1 else f"1 / {root}({a})")
        is_small = exponent.is_Integer and abs(exponent.p) < 2**31
        return self.define(f"{a} ^ ({exponent.p})" if is_small else f"{a} ^ {b}")

    def extern_for(self, function: Callable[..., Any], arity: int) -> str:
        key = id(function), arity
        if key not in self.extern_names:
            name = self.extern_names[key] = f"f{len(self.externs)}"
            self.externs[name] = function
            self.add_line(f"extern fn {name}({', '.join(f'a{i}' for i in range(arity))});")
        return self.extern_names[key]


def complex_value_of(constant: Any) -> complex | None:
    """None if it is real or infinite, or if SymPy cannot compute it."""
    try:
        value = 0j if constant.is_real else complex(constant)
    except (TypeError, ValueError, ArithmeticError):
        return None
    return value if value.imag != 0 and cmath.isfinite(value) else None


def spelling_in_numpy(node: Any) -> str | None:
    is_undefined = node.is_Function and hasattr(type(node), "name")
    spelling = NUMPY_FUNCTIONS.get(type(node).__name__, "") if is_undefined else ""
    arity = sum(f"{{{i}}}" in spelling for i in range(3))
    return spelling if spelling and arity == len(node.args) else None


def is_reciprocal(node: Any) -> bool:
    return bool(node.is_Pow and node.exp.is_Integer and node.exp.p == -1)
