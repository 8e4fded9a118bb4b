"""Bitwise operations on integers and booleans that have gaps.

Such an input arrives as floats, with NaN for each gap. The operands of a bitwise operator are
converted back to their original types, and the result is NaN wherever an operand was.
"""

import ast
import operator
from functools import reduce

import numpy as np

from rpnjit._data.arrays import Kinds
from rpnjit._evaluate.formula import Formula
from rpnjit._evaluate.policy import NumPyPolicy
from rpnjit._translate.graph import rpn, where
from rpnjit._translate.terms import Term, Type

ON_BITS = ("&", "|", "^", "~", "<<", ">>")
KEEP_WHOLE = ("+", "-", "*", "//", "%", "neg", "pos")


class WithGaps(NumPyPolicy):
    def __init__(self, formula: Formula, kinds: Kinds) -> None:
        super().__init__(formula, kinds)
        # The original type of each float term that stands for an integer or a boolean.
        self.own_types = {term: Type.BOOL if kind == "b" else Type.INT64
                          for name, kind in formula.gaps if kind in "biu"
                          and (term := self.variables.get(name)) and term.type.dtype.kind == "f"}

    def filled(self, term: Term) -> Term:
        """Converts the term back to its original type, with 0 for each gap."""
        if (own := self.own_types.get(term)) is None:
            return term
        return Term(rpn.int(where(rpn.isnan(term.value), 0, term.value)), own,
                    np.ones(1, own.dtype))

    def apply(self, symbol: str | None, node: ast.expr, terms: list[Term]) -> Term:
        with_gaps = [term.value for term in terms if term in self.own_types]
        are_whole = all(term.type.is_whole or term in self.own_types for term in terms)
        if not with_gaps or not are_whole or symbol not in ON_BITS + KEEP_WHOLE:
            return super().apply(symbol, node, terms)
        if symbol in KEEP_WHOLE:
            result, own = super().apply(symbol, node, terms), Type.INT64
        else:
            whole = super().apply(symbol, node, [self.filled(term) for term in terms])
            is_gap = reduce(operator.or_, map(rpn.isnan, with_gaps))
            result = Term(where(is_gap, np.nan, rpn.float(whole.value)), Type.FLOAT64, np.ones(1))
            own = Type.BOOL if whole.type is Type.BOOL else Type.INT64
        self.own_types[result] = own
        return result
