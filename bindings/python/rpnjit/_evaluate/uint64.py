"""Formulas on uint64 arrays, which kernels take as int64.

WithinInt64 is the policy if all inputs fit int64. The result must then fit too, as in numexpr. A
value that passes 2**63 still has NumPy's bits, but reads as negative. So each term made from a
uint64 input also tracks whether it has overflowed. A negative, overflowed term is an error where
its value matters and not just its bits: `u * v` may fail where `u * v & 255` does not.

BeyondInt64 is the policy if some input does not fit. numexpr has no right answer then, so values
and dtypes are NumPy's.
"""

import ast
import operator
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from rpnjit._data.arrays import Kinds
from rpnjit._evaluate.formula import Formula, name_of
from rpnjit._evaluate.policy import NumPyPolicy
from rpnjit._translate import operations
from rpnjit._translate.graph import Expression, call, rpn, where
from rpnjit._translate.operations import COMPARISONS, Definitions, integer_power, shifts_too_far
from rpnjit._translate.terms import Term, Type

# Just below 2**63, which leaves room for the rounding of an estimate in floats.
NEAR_OVERFLOW = 9.2e18
# For each operator that can overflow, an estimate of its result in floats. `~` always overflows,
# since it sets the top bit.
ESTIMATES: Definitions = {
    "+": lambda a, b: rpn.float(a) + b, "-": lambda a, b: rpn.float(a) - b,
    "*": lambda a, b: rpn.float(a) * b, "**": lambda a, b: rpn.float(a) ** b,
    "<<": lambda a, b: a * rpn.exp2(b), "~": lambda a: a.graph.literal(np.inf)}
# For each integer operator, how many of its leading operands it uses only for their bits.
BITWISE_OPERANDS = {**dict.fromkeys(["+", "-", "*", "&", "|", "^", "==", "!="], 2),
                    **dict.fromkeys(["neg", "pos", "~", "<<", "**"], 1)}
UINT64 = np.ones(1, np.uint64)
TOP_BIT = -(2**63)


class WithinInt64(NumPyPolicy):
    def __init__(self, formula: Formula, kinds: Kinds, names: tuple[str, ...]) -> None:
        super().__init__(formula, kinds)
        self.never = self.graph.literal(0)
        # For each integer term made from a uint64, the condition that it has overflowed so far.
        self.overflowed = {self.variables[name]: self.never for name in names}

    def use_value(self, term: Term) -> None:
        if (overflowed := self.overflowed.get(term, self.never)) is not self.never:
            self.raise_if(overflowed & (term.value < 0), "BeyondInt64")

    def may_have_overflowed(self, term: Term) -> bool:
        return term in self.overflowed

    def apply(self, symbol: str | None, node: ast.expr, terms: list[Term]) -> Term:
        selects = isinstance(node, ast.Call) and name_of(node) == "where"
        bitwise = len(terms) if selects else BITWISE_OPERANDS.get(symbol or "", 0)
        if not all(term.type.is_whole for term in terms[selects:]):
            bitwise = 0
        for term in terms[bitwise:]:
            self.use_value(term)
        result = super().apply(symbol, node, terms)
        if result.type is not Type.INT64 or not any(map(self.may_have_overflowed, terms[selects:])):
            return result
        causes = [self.never, *(self.overflowed.get(term, self.never) for term in terms[:bitwise])]
        if selects:
            causes = [where(terms[0].value, *causes[2:])]
        elif symbol in ESTIMATES:
            causes.append(abs(ESTIMATES[symbol](*(term.value for term in terms))) > NEAR_OVERFLOW)
        self.overflowed[result] = reduce(operator.or_, causes)
        return result


def quotient(a: Expression, b: Expression) -> Expression:
    """Unsigned division. Half the dividend fits a signed int. Dividing that and doubling gives the
    quotient or one less, which the remainder then settles."""
    most = where(b > 0, rpn.idiv((a >> 1) & ~TOP_BIT, rpn.max(b, 1)) << 1, 0)
    return where(b == 0, 0, most + ((a - most * b) ^ TOP_BIT >= b ^ TOP_BIT))


def shift_right(a: Expression, b: Expression) -> Expression:
    copies_of_sign = a.graph.literal(TOP_BIT) >> (b & 63) << 1
    return where(shifts_too_far(b), 0, (a >> (b & 63)) & ~copies_of_sign)


def in_signed_order(word: str, a: Expression, b: Expression) -> Expression:
    """With the top bit flipped, unsigned numbers compare as signed ones do."""
    return call(word, a ^ TOP_BIT, b ^ TOP_BIT)


ON_UNSIGNED: Definitions = {
    **{name: partial(operations.apply, name, Type.INT64)
       for name in "+ - * & | ^ << == != neg pos ~ where".split()},
    **{symbol: partial(in_signed_order, symbol) for symbol in ("<", "<=", ">", ">=")},
    "minimum": lambda a, b: in_signed_order("min", a, b) ^ TOP_BIT,
    "maximum": lambda a, b: in_signed_order("max", a, b) ^ TOP_BIT,
    "abs": lambda a: a, "sign": lambda a: a != 0, "**": integer_power, ">>": shift_right,
    "//": quotient, "%": lambda a, b: where(b == 0, 0, a - quotient(a, b) * b)}
ARITIES = {"abs": 1, "sign": 1, "minimum": 2, "maximum": 2, "where": 3}


def is_unsigned(term: Term) -> bool:
    return bool(np.asarray(term.sample).dtype == np.uint64)


def is_never_negative(term: Term) -> bool:
    sample = np.asarray(term.sample)
    return term.type.is_whole and bool(sample.dtype.kind != "i" or sample.ndim == 0 and sample >= 0)


def as_float(term: Term) -> Term:
    """Converts a uint64 term to a float. Its high and low bits each convert exactly, so only their
    sum is rounded."""
    if not is_unsigned(term):
        return term
    high, low = (term.value >> 11) & (2**53 - 1), term.value & 2047
    return Term(rpn.float(high) * 2048 + rpn.float(low), Type.FLOAT64, np.ones(1))


class BeyondInt64(NumPyPolicy):
    def __init__(self, formula: Formula, kinds: Kinds, names: tuple[str, ...]) -> None:
        super().__init__(formula, kinds)
        for name in names:
            self.variables[name] = replace(self.variables[name], sample=UINT64, type=Type.INT64,
                                           is_weak=False)

    def constant(self, number: Any) -> Term:
        if isinstance(number, int) and 2**63 <= number < 2**64:
            return Term(self.graph.literal(number - 2**64), Type.INT64, number, is_constant=True)
        return super().constant(number)

    def apply(self, symbol: str | None, node: ast.expr, terms: list[Term]) -> Term:
        if not any(map(is_unsigned, terms)) or (symbol and all(term.is_constant for term in terms)):
            return super().apply(symbol, node, terms)
        name = symbol or (name_of(node) if isinstance(node, ast.Call) else "")
        numbers = terms[name == "where":]
        if (name not in ON_UNSIGNED or not (symbol or ARITIES.get(name) == len(terms))
                or not any(map(is_unsigned, numbers)) or not all(map(is_never_negative, numbers))):
            return super().apply(symbol, node, [as_float(term) for term in terms])
        if name == "**":
            self.raise_if(terms[1].value < 0, "BeyondInt64")
        value = ON_UNSIGNED[name](*(term.value for term in terms))
        if name in COMPARISONS:
            return Term(value, Type.BOOL, np.ones(1, bool))
        return Term(value, Type.INT64, UINT64)
