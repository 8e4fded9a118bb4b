"""The translator's policy for rpnjit.numexpr: numexpr's types, values and exceptions.

Each operation widens its operands to one type. Unless `optimization` is "none", numexpr turns
divisions by constants, and small powers, into products. That changes the last digits and sometimes
the type, so this policy does the same.
"""

import ast
from collections.abc import Mapping
from typing import Any

import numpy as np

from rpnjit._translate.graph import Expression, rpn, where
from rpnjit._translate.operations import COMPARISONS, ON_BOOLEANS, ON_FLOATS, integer_power
from rpnjit._translate.terms import Term, Type, convert
from rpnjit._translate.translator import Translator
from rpnjit.numexpr._types import FUNCTIONS, NAMES, REDUCTIONS, type_of_constant

BITWISE = ("&", "|", "^", "~", "<<", ">>")
OPCODES = {"-": "sub", "%": "mod", "//": "floordiv", "**": "pow", "&": "and", "|": "or", "^": "xor",
           "~": "invert", "<<": "lshift", ">>": "rshift", "<": "gt", ">": "gt", "<=": "ge",
           ">=": "ge"}
INTEGERS = (Type.INT32, Type.INT64)
LARGEST_EXPANDED_POWER = 50
MOST_AXES = 255
# The index of an expression that is in no graph yet. librpn refuses it.
NO_ENTRY = -1


def widest(terms: list[Term]) -> Type:
    return max([term.type for term in terms])


def no_operation(name: str, terms: list[Term]) -> Exception:
    """The message starts as numexpr's does, because pandas looks at that."""
    types = [Type.BOOL if name in COMPARISONS else widest(terms), *(term.type for term in terms)]
    opcode = f"{OPCODES.get(name, name)}_{''.join(NAMES[each][0] for each in types)}"
    return NotImplementedError(f"couldn't find matching opcode for '{opcode}': there is no {name} "
                               f"of {' and '.join(term.type.dtype.name for term in terms)}")


class NumexprPolicy(Translator):
    def __init__(self, types: Mapping[str, Type], optimization: str) -> None:
        super().__init__()
        for i, (name, own) in enumerate(types.items()):
            self.variables[name] = Term(self.graph.parameter(i), own)
        self.optimization = optimization
        # The constants that the program uses, each in the type in which it is used, keyed by that
        # type and the repr.
        self.constants: dict[str, Any] = {}
        self.reduction, self.axis = "", None

    def constant(self, number: Any) -> Term:
        """`number` may be None, as a reduction's axis. The term's value is a placeholder: convert()
        makes the literal once its type is known."""
        own = Type.BOOL if number is None else type_of_constant(number)
        return Term(Expression(self.graph, NO_ENTRY), own, number, is_constant=True)

    def convert(self, term: Term, target: Type) -> Expression:
        if not term.is_constant:
            return super().convert(term, target)
        if term.sample is None:
            raise TypeError("an expression of numbers cannot hold None")
        number = np.array(term.sample, target.dtype)[()]
        self.constants[f"{target.in_rpn} {number.item() * 1!r}"] = number
        value = self.graph.literal(number.item())
        return rpn.float32(value) if target is Type.FLOAT32 else value

    def visit(self, node: ast.expr, terms: list[Term]) -> Term:
        if self.reduction:
            raise RuntimeError("a reduction must be the last operation; rpnjit.evaluate takes one "
                               "anywhere")
        return super().visit(node, terms)

    def visit_other(self, node: ast.expr, terms: list[Term]) -> Term:
        if isinstance(node, ast.Constant):
            return self.constant(node.value)
        return self.call(getattr(node, "attr", None) or getattr(node, "func").id, terms)

    def operate(self, symbol: str, terms: list[Term]) -> Term:
        if symbol == "/":
            return self.divide(*terms)
        if symbol == "**":
            return self.power(*terms)
        if symbol == "pos":
            return terms[0]
        working = widest(terms)
        if symbol in COMPARISONS:
            is_known = not working.is_complex or symbol in ("==", "!=")
        elif working.is_whole:
            is_known = working is not Type.BOOL or symbol in ON_BOOLEANS
        else:
            is_known = symbol not in BITWISE and not (working.is_complex and symbol in ON_FLOATS)
        if not is_known:
            raise no_operation(symbol, terms)
        return self.define(self.compute(symbol, working, terms),
                           Type.BOOL if symbol in COMPARISONS else working)

    def divide(self, a: Term, b: Term) -> Term:
        if self.optimization != "none" and b.is_constant and a.type == b.type >= Type.FLOAT32:
            return self.operate("*", [a, self.constant(1.0 / b.sample)])
        working = Type.FLOAT64 if widest([a, b]).is_whole else widest([a, b])
        return self.define(self.compute("/", working, [a, b]), working)

    def power(self, a: Term, b: Term) -> Term:
        if b.is_constant and a.type in INTEGERS and b.type in INTEGERS and b.sample < 0:
            raise ValueError("Integers to negative integer powers are not allowed.")
        if b.is_constant and not b.type.is_complex and (
                b.sample in (-1, 0, 0.5, 1, 2) if self.optimization == "moderate" else
                self.optimization == "aggressive" and abs(b.sample) <= LARGEST_EXPANDED_POWER
                and 2 * b.sample % 1 == 0):
            product = self.expand_power(a, abs(b.sample))
            return self.divide(self.constant(1), product) if b.sample < 0 else product
        working = widest([a, b])
        if working is Type.BOOL:
            raise no_operation("**", [a, b])
        base, exponent = self.convert(a, working), self.convert(b, working)
        if not working.is_whole:
            return self.define(base ** exponent, working)
        reciprocal = where(abs(base) == 1, where(exponent & 1, base, 1), 0)
        return self.define(where(exponent < 0, reciprocal, integer_power(base, exponent)), working)

    def expand_power(self, base: Term, exponent: float) -> Term:
        """Multiplies by squaring, in numexpr's order: the lowest bit first, and the root last."""
        factors, square, bits = [], base, int(exponent)
        while bits:
            factors += [square] * (bits & 1)
            bits >>= 1
            square = self.operate("*", [square, square]) if bits else square
        if base.type is Type.BOOL and exponent % 1:
            raise no_operation("**", [base])
        if exponent % 1:
            factors.append(self.call("sqrt", [base]))
        product = factors[0] if factors else self.call("ones_like", [base])
        for factor in factors[1:]:
            product = self.operate("*", [product, factor])
        return product

    def call(self, name: str, terms: list[Term]) -> Term:
        if name in REDUCTIONS:
            return self.reduce(name, terms)
        if name == "where":
            return self.select(terms)
        if all(term.is_constant for term in terms):
            function = complex if name == "complex" else getattr(np, name)
            return self.constant(np.asarray(function(*(term.sample for term in terms)))[()])
        own, working = FUNCTIONS[name], widest(terms)
        if working not in INTEGERS:
            working = max(working, own.least)
        elif not own.keeps_integers:
            working = Type.FLOAT64
        if (len(terms) != own.arity or (working.is_complex and not own.takes_complex)
                or (name, working) == ("ones_like", Type.BOOL)):
            raise no_operation(name, terms)
        if working.is_complex:
            # Complex functions match NumPy's last digit only if built on the C library's real ones.
            self.math = "strict"
        if name == "ones_like":
            value = convert(self.graph.literal(1), Type.INT64, working)
        elif name == "imag" and not working.is_complex:
            value = self.graph.literal(0.0)
        elif name == "abs" and working.is_complex:
            value = rpn.complex(self.compute(name, working, terms), 0)
        else:
            value = self.compute(name, working, terms)
        return self.define(value, working if own.gives is None else own.gives)

    def select(self, terms: list[Term]) -> Term:
        if len(terms) != 3:
            raise TypeError("where takes a condition and two values")
        condition, a, b = terms
        if condition.is_constant:
            return a if condition.sample else b
        if condition.type is not Type.BOOL:
            raise no_operation("where", terms)
        working = widest([a, b])
        return self.define(where(condition.value, self.convert(a, working),
                                 self.convert(b, working)), working)

    def reduce(self, name: str, terms: list[Term]) -> Term:
        if len(terms) not in (1, 2) or not all(axis.is_constant for axis in terms[1:]):
            raise TypeError(f"{name} takes an array and a constant axis; minimum and maximum "
                            "compare two arrays")
        operand, axis = terms[0], terms[1].sample if len(terms) == 2 else None
        if axis is not None and not 0 <= axis < MOST_AXES:
            raise ValueError("the axis of a reduction counts from 0, and cannot be negative")
        if operand.is_constant:
            return operand
        if operand.type is Type.BOOL or (operand.type.is_complex and name in ("min", "max")):
            raise no_operation(name, [operand])
        self.reduction, self.axis = name, axis
        return operand
