"""A tree, for given kinds of its variables, to an RPN program that computes as numexpr does.

Each operation widens its operands to one kind. Numbers alone are combined by Python. Unless
`optimization` is "none", a division by a constant becomes a product, and so do small powers; this
changes last digits and at times the kind, and so is done here too.
"""

import ast
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rpnjit._evaluate.formula import operator_of
from rpnjit._evaluate.policy import OPERATORS
from rpnjit._translate.operations import (ON_BOOLEANS, ON_FLOATS, ON_INTEGERS, POWER, as_int32,
                                          literal)
from rpnjit.numexpr._functions import FUNCTIONS, REDUCTIONS
from rpnjit.numexpr._kinds import Kind, kind_of_constant
from rpnjit.numexpr._trees import Tree

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
BITWISE = ("&", "|", "^", "~", "<<", ">>")
OPCODES = {"-": "sub", "%": "mod", "//": "floordiv", "**": "pow", "&": "and", "|": "or", "^": "xor",
           "~": "invert", "<<": "lshift", ">>": "rshift", "<": "gt", ">": "gt", "<=": "ge",
           ">=": "ge"}
LARGEST_EXPANDED_POWER = 50
MOST_AXES = 255


class Term(NamedTuple):
    kind: Kind
    # Empty for a constant.
    code: str = ""
    value: Any = None


def constant(value: Any) -> Term:
    """None may be the axis of a reduction."""
    return Term(Kind.BOOL if value is None else kind_of_constant(value), value=value)


def no_operation(name: str, terms: list[Term]) -> Exception:
    """It starts as numexpr's does, for pandas looks at that."""
    gives = Kind.BOOL if name in COMPARISONS else max(term.kind for term in terms)
    opcode = f"{OPCODES.get(name, name)}_{gives.letter}{''.join(t.kind.letter for t in terms)}"
    return NotImplementedError(f"couldn't find matching opcode for '{opcode}': there is no {name} "
                               f"of {' and '.join(term.kind.dtype.name for term in terms)}")


class Lowering:
    def __init__(self, tree: Tree, kinds: Mapping[str, Kind], optimization: str) -> None:
        self.optimization = optimization
        self.lines: list[str] = []
        self.constants: dict[str, Any] = {}
        self.reduction, self.axis = "", None
        # Complex functions use the C library's real ones, and so keep to NumPy's last digit.
        self.math = "standard"
        variables = {name: Term(kind, f"p{i}") for i, (name, kind) in enumerate(kinds.items())}
        terms: dict[ast.expr, Term] = {}
        with np.errstate(all="ignore"):
            for node, operands in tree.nodes.items():
                if self.reduction:
                    raise RuntimeError("a reduction must be the last operation; rpnjit.evaluate "
                                       "takes one anywhere")
                terms[node] = variables[node.id] if isinstance(node, ast.Name) else self.lower(
                    node, [terms[each] for each in operands])
        result = terms[tree.root]
        self.kind = result.kind
        self.params = [f"{term.code}:{term.kind.rpn_type}" for term in variables.values()]
        self.source = "\n".join([*self.lines, self.widen(result, result.kind)])

    def define(self, code: str, kind: Kind) -> Term:
        name = f"t{len(self.lines)}"
        code = as_int32(code) if kind == Kind.INT else code
        self.lines.append(f"let {name}: {kind.rpn_type} = {code};")
        return Term(kind, name)

    def widen(self, term: Term, kind: Kind) -> str:
        if term.code:
            is_same = term.kind.rpn_type == kind.rpn_type
            return term.code if is_same else self.define(term.code, kind).code
        if term.value is None:
            raise TypeError("an expression of numbers cannot hold None")
        value = np.array(term.value, kind.dtype)[()]
        code = literal(value.item())
        code = f"float32({code})" if kind == Kind.FLOAT else code
        self.constants[code] = value
        return code

    def lower(self, node: ast.expr, terms: list[Term]) -> Term:
        if isinstance(node, ast.Constant):
            return constant(node.value)
        if isinstance(node, ast.Attribute):
            return self.call(node.attr, terms)
        if isinstance(node, ast.Call):
            return self.call(getattr(node.func, "id"), terms)
        symbol, function, _ = OPERATORS[operator_of(node)]
        if not any(term.code for term in terms):
            if symbol == "**" and abs(terms[1].value) > 4096:  # Python's ints would take forever.
                return constant(float(terms[0].value) ** terms[1].value)
            return constant(function(*(term.value for term in terms)))
        if symbol == "/":
            return self.divide(*terms)
        if symbol == "**":
            return self.power(*terms)
        return terms[0] if symbol == "pos" else self.operate(symbol, *terms)

    def operate(self, symbol: str, *terms: Term) -> Term:
        kind = max(term.kind for term in terms)
        spelling = {"neg": "-{0}", "~": "~{0}"}.get(symbol, f"{{0}} {symbol} {{1}}")
        if symbol in COMPARISONS:
            is_known = kind != Kind.COMPLEX or symbol in ("==", "!=")
        elif kind == Kind.BOOL:
            is_known, spelling = symbol in ON_BOOLEANS, ON_BOOLEANS.get(symbol, "")
        elif kind.is_integer:
            is_known, spelling = True, ON_INTEGERS.get(symbol, spelling)
        else:
            is_known = symbol not in BITWISE and (kind != Kind.COMPLEX or symbol not in ON_FLOATS)
            spelling = ON_FLOATS.get(symbol, spelling)
        if not is_known:
            raise no_operation(symbol, list(terms))
        return self.define(spelling.format(*(self.widen(term, kind) for term in terms)),
                           Kind.BOOL if symbol in COMPARISONS else kind)

    def divide(self, a: Term, b: Term) -> Term:
        if self.optimization != "none" and not b.code and a.kind == b.kind >= Kind.FLOAT:
            return self.operate("*", a, constant(1.0 / b.value))
        kind = max(a.kind, b.kind)
        kind = kind if kind >= Kind.FLOAT else Kind.DOUBLE
        return self.define(f"{self.widen(a, kind)} / {self.widen(b, kind)}", kind)

    def power(self, a: Term, b: Term) -> Term:
        if not b.code and a.kind.is_integer and b.kind.is_integer and b.value < 0:
            raise ValueError("Integers to negative integer powers are not allowed.")
        if not b.code and b.kind != Kind.COMPLEX and (
                b.value in (-1, 0, 0.5, 1, 2) if self.optimization == "moderate" else
                self.optimization == "aggressive" and abs(b.value) <= LARGEST_EXPANDED_POWER
                and 2 * b.value % 1 == 0):
            product = self.expand_power(a, abs(b.value))
            return self.divide(constant(1), product) if b.value < 0 else product
        kind = max(a.kind, b.kind)
        if kind == Kind.BOOL:
            raise no_operation("**", [a, b])
        base, exponent = self.widen(a, kind), self.widen(b, kind)
        if not kind.is_integer:
            return self.define(f"{base} ^ {exponent}", kind)
        if POWER not in self.lines:
            self.lines.append(POWER)
        return self.define(f"{exponent} < 0 ? (abs({base}) == 1 ? ({exponent} & 1 ? {base} : 1) "
                           f": 0) : power({base}, {exponent})", kind)

    def expand_power(self, base: Term, exponent: float) -> Term:
        """By squaring, with the lowest bit first, and last the root."""
        factors, square, bits = [], base, int(exponent)
        while bits:
            factors += [square] * (bits & 1)
            bits >>= 1
            square = self.operate("*", square, square) if bits else square
        if base.kind == Kind.BOOL and exponent % 1:
            raise no_operation("**", [base])
        if exponent % 1:
            factors.append(self.call("sqrt", [base]))
        product = factors[0] if factors else self.call("ones_like", [base])
        for factor in factors[1:]:
            product = self.operate("*", product, factor)
        return product

    def call(self, name: str, terms: list[Term]) -> Term:
        if name in REDUCTIONS:
            return self.reduce(name, terms)
        if name == "where":
            return self.select(terms)
        if not any(term.code for term in terms):
            function = complex if name == "complex" else getattr(np, name)
            return constant(np.asarray(function(*(term.value for term in terms)))[()])
        own, kind = FUNCTIONS[name], max(term.kind for term in terms)
        if not kind.is_integer:
            kind = max(kind, own.least)
        elif own.on_integers is None:
            kind = Kind.DOUBLE
        spelling = (own.on_complex if kind == Kind.COMPLEX else
                    own.on_integers if kind.is_integer else own.on_reals)
        if spelling is None or len(terms) != own.arity or (name, kind) == ("ones_like", Kind.BOOL):
            raise no_operation(name, terms)
        self.math = "strict" if kind == Kind.COMPLEX else self.math
        return self.define(spelling.format(*(self.widen(term, kind) for term in terms)),
                           kind if own.gives is None else own.gives)

    def select(self, terms: list[Term]) -> Term:
        if len(terms) != 3:
            raise TypeError("where takes a condition and two values")
        condition, a, b = terms
        if not condition.code:
            return a if condition.value else b
        if condition.kind != Kind.BOOL:
            raise no_operation("where", terms)
        kind = max(a.kind, b.kind)
        return self.define(f"where({condition.code}, {self.widen(a, kind)}, "
                           f"{self.widen(b, kind)})", kind)

    def reduce(self, name: str, terms: list[Term]) -> Term:
        if len(terms) not in (1, 2) or any(axis.code for axis in terms[1:]):
            raise TypeError(f"{name} takes an array and a constant axis; minimum and maximum "
                            "compare two arrays")
        operand, axis = terms[0], terms[1].value if len(terms) == 2 else None
        if axis is not None and not 0 <= axis < MOST_AXES:
            raise ValueError("the axis of a reduction counts from 0, and cannot be negative")
        if not operand.code:
            return operand
        if operand.kind == Kind.BOOL or (operand.kind == Kind.COMPLEX and name in ("min", "max")):
            raise no_operation(name, [operand])
        self.reduction, self.axis = name, axis
        return operand
