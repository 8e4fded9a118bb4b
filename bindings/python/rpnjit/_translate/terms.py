"""The types in which a translated formula computes, and its typed values."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from rpnjit._translate.graph import Expression, call, rpn


class Type(IntEnum):
    """The types in order of promotion. The first three are all RPN's int."""

    BOOL, INT32, INT64, FLOAT32, FLOAT64, COMPLEX64, COMPLEX128 = range(7)

    def __init__(self, number: int) -> None:
        self.dtype = np.dtype(("bool", "i4", "i8", "f4", "f8", "c8", "c16")[number])
        self.in_rpn = ("int", "int", "int", "float32", "float", "complex64", "complex")[number]
        self.is_whole = self.dtype.kind in "bi"
        self.is_complex = self.dtype.kind == "c"
        self.is_single = self.in_rpn in ("float32", "complex64")


def inexact(is_complex: bool, is_single: bool) -> Type:
    if is_complex:
        return Type.COMPLEX64 if is_single else Type.COMPLEX128
    return Type.FLOAT32 if is_single else Type.FLOAT64


def convert(value: Expression, source: Type, target: Type) -> Expression:
    """Converts a value, but never from complex to real, nor from a float to an integer. As in
    NumPy, a real number gets the imaginary part +0, which decides the signs of zeros in later
    results."""
    if source.in_rpn == target.in_rpn:
        return value
    if not target.is_complex:
        return call(target.in_rpn, value)
    if not source.is_complex:
        return rpn.complex(convert(value, source, inexact(False, target.is_single)), 0)
    if target.is_single:
        return rpn.complex64(value)
    return rpn.complex(rpn.float(rpn.real(value)), rpn.float(rpn.imag(value)))


@dataclass(eq=False, slots=True)
class Term:
    """The typed value of a subexpression."""

    value: Expression
    type: Type
    # For a constant, its number. For any other term, whatever the policy needs to find dtypes.
    sample: Any = None
    is_constant: bool = False
    # A weak term is a Python number, which takes the precision of the operand that it meets.
    is_weak: bool = False
