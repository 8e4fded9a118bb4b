"""The six types in which numexpr computes, and the types of its functions."""

from typing import Any, NamedTuple

import numpy as np

from rpnjit._translate.terms import Type

STRINGS = ("rpnjit.numexpr does not compute on strings; compare them with NumPy, and pass the "
           "result as an array of booleans")
# numexpr's name for each type, whose first letter stands for it in signatures and opcodes.
NAMES = {Type.BOOL: "bool", Type.INT32: "int", Type.INT64: "long", Type.FLOAT32: "float",
         Type.FLOAT64: "double", Type.COMPLEX128: "complex"}
# The Python type that stands for each Type in a NumExpr's signature. There `float` means float32.
PYTHON_TYPES = dict(zip(NAMES, (bool, np.int32, np.int64, float, np.float64, complex)))
SIGNATURE_TYPES: dict[type, Type] = {
    **{python: own for own, python in PYTHON_TYPES.items()},
    int: Type.INT64, np.bool_: Type.BOOL, np.float32: Type.FLOAT32, np.complex128: Type.COMPLEX128}


class Function(NamedTuple):
    # The narrowest type that it computes in.
    least: Type = Type.FLOAT32
    arity: int = 1
    takes_complex: bool = True
    # If false, integer operands are converted to double.
    keeps_integers: bool = False
    # The type of the result, if that is not the type that it computes in.
    gives: Type | None = None


FUNCTIONS = {
    **dict.fromkeys("""sqrt exp expm1 log log2 log10 log1p sin cos tan sinh cosh tanh arcsin arccos
                    arctan arcsinh arccosh arctanh abs""".split(), Function()),
    **dict.fromkeys(["floor", "ceil"], Function(takes_complex=False)),
    **dict.fromkeys(["fmod", "arctan2"], Function(arity=2, takes_complex=False)),
    **dict.fromkeys(["hypot", "nextafter", "copysign", "maximum", "minimum"],
                    Function(Type.FLOAT64, 2, False)),
    **dict.fromkeys(["round", "sign"], Function(Type.FLOAT64, keeps_integers=True)),
    **dict.fromkeys(["copy", "ones_like"], Function(Type.BOOL, keeps_integers=True)),
    **dict.fromkeys(["real", "imag"], Function(Type.FLOAT64, gives=Type.FLOAT64)),
    **dict.fromkeys(["isnan", "isinf", "isfinite"], Function(Type.FLOAT64, gives=Type.BOOL)),
    "trunc": Function(Type.FLOAT64, takes_complex=False),
    "signbit": Function(Type.FLOAT64, takes_complex=False, gives=Type.BOOL),
    "conj": Function(Type.COMPLEX128),
    "complex": Function(Type.FLOAT64, 2, False, gives=Type.COMPLEX128),
    "where": Function(Type.BOOL, 3),
}
REDUCTIONS = ("sum", "prod", "min", "max")


def type_of_dtype(dtype: Any) -> Type:
    if dtype.kind in "iu":
        return Type.INT32 if np.can_cast(dtype, np.int32) else Type.INT64
    if dtype.kind == "f":
        return Type.FLOAT32 if dtype.itemsize <= 4 else Type.FLOAT64
    if dtype.kind in "bc":
        return Type.BOOL if dtype.kind == "b" else Type.COMPLEX128
    if dtype.kind == "S":
        raise NotImplementedError(STRINGS)
    # pandas looks for the first two words.
    raise ValueError(f"unknown type {dtype.name}; only booleans and numbers are supported")


def type_of_constant(value: Any) -> Type:
    """A Python int is an int32 if it fits, and otherwise an int64."""
    if type(value) is int:
        return Type.INT32 if -(2**31) <= value < 2**31 else Type.INT64
    return type_of_dtype(np.asarray(value).dtype)
