"""Formulas on uint64 arrays, which kernels take as int64.

If all the inputs fit int64, so does the result, as in numexpr. Past 2**63 the bits are still
NumPy's, but the value is negative. So a term made from such an input also carries whether it has
overflowed, and that is an error if it is negative where its value matters and not just its bits:
`u * v` may fail where `u * v & 255` does not.

If an input does not fit, numexpr has no right answer. Values and dtypes are then NumPy's.
"""

import ast
from dataclasses import replace
from typing import Any

import numpy as np

from rpnjit._data.arrays import Kinds
from rpnjit._evaluate.formula import Formula, name_of, operator_of
from rpnjit._evaluate.policy import OPERATORS, Translation
from rpnjit._translate.operations import IS_TOO_FAR, ON_INTEGERS, POWER, literal
from rpnjit._translate.terms import BOOL, FLOAT, INT64, Term

BEYOND_INT64 = "a result from uint64 does not fit int64; convert an input to float"
# Just below 2**63, which leaves room for the rounding of an estimate in floats.
NEAR_OVERFLOW = 9.2e18
# An estimate for each operator that can overflow. Inverting makes a uint64 of 2**63 or more.
ESTIMATES: dict[type, str] = {
    ast.Add: "float({0}) + {1}", ast.Sub: "float({0}) - {1}", ast.Mult: "float({0}) * {1}",
    ast.Pow: "float({0}) ^ {1}", ast.LShift: "{0} * exp2({1})", ast.Invert: "inf",
}
# How many of its first operands an operator on integers uses only for their bits.
BITWISE_OPERANDS: dict[type, int] = {
    **dict.fromkeys([ast.Add, ast.Sub, ast.Mult, ast.BitAnd, ast.BitOr, ast.BitXor, ast.Eq,
                     ast.NotEq], 2),
    **dict.fromkeys([ast.USub, ast.UAdd, ast.Invert, ast.LShift, ast.Pow], 1),
}
UINT64 = np.ones(1, np.uint64)
TOP_BIT = "(1 << 63)"
# With the top bit flipped, they compare as signed numbers do.
FLIPPED = [f"xor({{{i}}}, {TOP_BIT})" for i in (0, 1)]
ON_UNSIGNED = {
    **{symbol: f"{{0}} {symbol} {{1}}" for symbol in ("+", "-", "*", "&", "|", "==", "!=")},
    **{symbol: f" {symbol} ".join(FLIPPED) for symbol in ("<", "<=", ">", ">=")},
    **{name: f"xor({name[-7:-4]}({', '.join(FLIPPED)}), {TOP_BIT})"
       for name in ("minimum", "maximum")},
    "neg": "-{0}", "pos": "{0}", "~": "~{0}", "abs": "{0}", "sign": "{0} != 0",
    "^": ON_INTEGERS["^"], "<<": ON_INTEGERS["<<"], "**": "power({0}, {1})",
    ">>": f"where({IS_TOO_FAR}, 0, ({{0}} >> ({{1}} & 63)) & ~({TOP_BIT} >> ({{1}} & 63) << 1))",
    "//": "where({1} == 0, 0, quotient({0}, {1}))",
    "%": "where({1} == 0, 0, {0} - quotient({0}, {1}) * {1})",
    "where": "where({0}, {1}, {2})",
}
# Half the dividend is positive, and leaves the quotient at most one too small.
QUOTIENT = f"""\
fn quotient(a: int, b: int) -> int {{
  let most = where(b > 0, idiv((a >> 1) & ~{TOP_BIT}, max(b, 1)) << 1, 0);
  return most + (xor(a - most * b, {TOP_BIT}) >= xor(b, {TOP_BIT}));
}}"""


class WithinInt64(Translation):
    def __init__(self, formula: Formula, kinds: Kinds, names: tuple[str, ...]) -> None:
        super().__init__(formula, kinds)
        for name in names:
            self.variables[name].overflowed = "0"

    def value_of(self, term: Term) -> Term:
        if term.overflowed in (None, "0"):
            return term
        self.refuse_if(f"{term.overflowed} & ({term.code} < 0)", BEYOND_INT64)
        return replace(term, overflowed="0")

    def translate(self, node: ast.AST, operands: list[Term]) -> Term:
        if all(term.overflowed is None for term in operands):
            return super().translate(node, operands)
        op = operator_of(node)
        selects = isinstance(node, ast.Call) and name_of(node) == "where"
        bitwise = len(operands) if selects else BITWISE_OPERANDS.get(op, 0)
        if any(term.kind >= FLOAT for term in operands[selects:]):
            bitwise = 0
        operands = operands[:bitwise] + [self.value_of(term) for term in operands[bitwise:]]
        result = super().translate(node, operands)
        if result.kind != INT64 or all(term.overflowed is None for term in operands[selects:]):
            return result
        causes = [term.overflowed or "0" for term in operands]
        if selects:
            causes = [f"where({operands[0].code}, {causes[1]}, {causes[2]})"]
        elif op in ESTIMATES:
            estimate = ESTIMATES[op].format(*(term.code for term in operands))
            causes.append(f"abs({estimate}) > {NEAR_OVERFLOW}")
        result.overflowed = self.define(" || ".join(causes), BOOL, True).code
        return result


def is_unsigned(term: Term) -> bool:
    return bool(np.asarray(term.sample).dtype == np.uint64)


def is_never_negative(term: Term) -> bool:
    sample = np.asarray(term.sample)
    return term.kind < FLOAT and bool(sample.dtype.kind != "i" or sample.ndim == 0 and sample >= 0)


class BeyondInt64(Translation):
    def __init__(self, formula: Formula, kinds: Kinds, names: tuple[str, ...]) -> None:
        super().__init__(formula, kinds)
        for name in names:
            self.variables[name] = Term(self.variables[name].code, INT64, UINT64)

    def constant(self, value: Any) -> Term:
        if isinstance(value, int) and 2**63 <= value < 2**64:
            return Term(literal(value - 2**64), INT64, value, is_constant=True)
        return super().constant(value)

    def as_float(self, term: Term) -> Term:
        """Both parts are exact, so their sum is rounded once."""
        if not is_unsigned(term):
            return term
        return self.define(f"float(({term.code} >> 11) & {2**53 - 1}) * 2048 + "
                           f"float({term.code} & 2047)", FLOAT, np.ones(1))

    def translate(self, node: ast.AST, operands: list[Term]) -> Term:
        if not any(map(is_unsigned, operands)) or (
                operator_of(node) in OPERATORS and all(term.is_constant for term in operands)):
            return super().translate(node, operands)
        name = name_of(node) if isinstance(node, ast.Call) else ""
        name = OPERATORS.get(operator_of(node), [name])[0]
        spelling, numbers = ON_UNSIGNED.get(name, ""), operands[name == "where":]
        arity = sum(f"{{{i}}}" in spelling for i in range(3))
        if (arity != len(operands) or not any(map(is_unsigned, numbers))
                or not all(map(is_never_negative, numbers))):
            return super().translate(node, [self.as_float(term) for term in operands])
        if name == "**":
            self.refuse_if(f"{operands[1].code} < 0", BEYOND_INT64)
        for function, definition in (("power(", POWER), ("quotient(", QUOTIENT)):
            if function in spelling and definition not in self.lines:
                self.lines.append(definition)
        code = spelling.format(*(term.code for term in operands))
        if isinstance(node, ast.Compare):
            return self.define(code, BOOL, np.ones(1, bool))
        return self.define(code, INT64, UINT64)
