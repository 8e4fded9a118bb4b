"""Operations on the bits of integers and booleans that have gaps.

Such an input comes as floats, with NaN for each gap. Where an operator needs bits, its operands
are turned back into what they were, and the result is NaN again wherever one of them was.
"""

import ast

import numpy as np

from rpnjit._data.arrays import Kinds
from rpnjit._evaluate.formula import Formula, operator_of
from rpnjit._evaluate.policy import Translation
from rpnjit._translate.terms import BOOL, FLOAT, INT64, Term

ON_BITS = (ast.BitAnd, ast.BitOr, ast.BitXor, ast.Invert, ast.LShift, ast.RShift)
KEEP_WHOLE = (ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod, ast.USub, ast.UAdd)


class WithGaps(Translation):
    def __init__(self, formula: Formula, kinds: Kinds) -> None:
        super().__init__(formula, kinds)
        # For the code of each float that stands for an integer or a boolean, its own kind.
        self.own_kinds = {self.variables[name].code: BOOL if kind == "b" else INT64
                          for name, kind in formula.gaps if name in self.variables
                          and kind in "biu" and self.variables[name].kind == FLOAT}

    def filled(self, term: Term) -> Term:
        """With 0 for each gap."""
        if (kind := self.own_kinds.get(term.code)) is None:
            return term
        return self.define(f"int(isnan({term.code}) ? 0 : {term.code})", kind,
                           np.ones(1, bool if kind == BOOL else np.int64))

    def translate(self, node: ast.AST, operands: list[Term]) -> Term:
        op = operator_of(node)
        with_gaps = [term.code for term in operands if term.code in self.own_kinds]
        are_whole = all(term.kind < FLOAT or term.code in with_gaps for term in operands)
        if not with_gaps or not are_whole or op not in ON_BITS + KEEP_WHOLE:
            return super().translate(node, operands)
        if op in KEEP_WHOLE:
            result, kind = super().translate(node, operands), INT64
        else:
            whole = super().translate(node, [self.filled(term) for term in operands])
            is_gap = " | ".join(f"isnan({code})" for code in with_gaps)
            result = self.define(f"where({is_gap}, nan, float({whole.code}))", FLOAT, np.ones(1))
            kind = BOOL if whole.kind == BOOL else INT64
        self.own_kinds[result.code] = kind
        return result
