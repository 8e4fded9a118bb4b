"""NumPy's operators and functions, in terms of RPN's built-ins.

An operation that is not listed here is the built-in of the same name.
"""

from collections.abc import Callable
from typing import Any

from rpnjit._translate.graph import Expression, call, rpn, where
from rpnjit._translate.terms import Type

Definitions = dict[str, Callable[..., Expression]]

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
# Other names that NumPy has for a function.
SYNONYMS = {"absolute": "abs", "conjugate": "conj", "around": "round",
            "clip": "clamp", "remainder": "mod", "rad2deg": "degrees", "deg2rad": "radians",
            "angle": "arg"}
WORDS = {"^": "xor", "**": "pow", "power": "pow", "fmod": "%", "minimum": "min", "maximum": "max",
         "round": "rint"}


def divisor(b: Expression) -> Expression:
    return where(b == 0, 1, b)


def shifts_too_far(count: Expression) -> Expression:
    return (count < 0) | (count > 63)


def floor_divide(a: Expression, b: Expression) -> Expression:
    is_rounded_up = (a % divisor(b) != 0) & ((a ^ b) < 0)
    return where(b == 0, 0, rpn.idiv(a, divisor(b)) - is_rounded_up)


def integer_power(base: Expression, exponent: Expression) -> Expression:
    """Gives 1 for a negative exponent."""
    return call("#power", base, exponent)


def complex_expm1(z: Expression) -> Expression:
    x, y = rpn.real(z), rpn.imag(z)
    return rpn.complex(rpn.expm1(x) * rpn.cos(y) - 2 * rpn.sin(y / 2) ** 2, rpn.exp(x) * rpn.sin(y))


def complex_log1p(z: Expression) -> Expression:
    x, y = rpn.real(z), rpn.imag(z)
    near_zero = rpn.log1p(x * (2 + x) + y ** 2) / 2
    return rpn.complex(where(abs(z) < 0.5, near_zero, rpn.log(rpn.hypot(1 + x, y))),
                       rpn.atan2(y, 1 + x))


def complex_sign(z: Expression) -> Expression:
    return where(z == 0, z, rpn.complex(rpn.real(z) / abs(z), rpn.imag(z) / abs(z)))


ON_BOOLEANS: Definitions = {
    "+": lambda a, b: a | b, "*": lambda a, b: a & b, "&": lambda a, b: a & b,
    "|": lambda a, b: a | b, "^": lambda a, b: a != b, "~": lambda a: call("not", a)}
# Division rounds down, and by zero gives zero. A shift by too much leaves nothing but the sign.
ON_INTEGERS: Definitions = {
    "%": lambda a, b: rpn.mod(a, divisor(b)),
    "//": floor_divide,
    "<<": lambda a, b: where(shifts_too_far(b), 0, a << (b & 63)),
    ">>": lambda a, b: a >> where(shifts_too_far(b), 63, b)}
ON_FLOATS: Definitions = {"%": lambda a, b: a - rpn.floor(a / b) * b,
                          "//": lambda a, b: rpn.floor(a / b)}
# expm1 and log1p are written out so that a small real part keeps its precision.
ON_COMPLEX: Definitions = {
    "expm1": complex_expm1, "log1p": complex_log1p, "sign": complex_sign,
    "round": lambda z: rpn.complex(rpn.rint(rpn.real(z)), rpn.rint(rpn.imag(z)))}
ON_ANY: Definitions = {"pos": lambda a: a, "copy": lambda a: a, "square": lambda a: a * a,
                       "reciprocal": lambda a: 1 / a}


def apply(name: str, working: Type, *operands: Any) -> Expression:
    """Applies an operation in the type `working`. `name` is an operator's symbol, or NumPy's name
    for a function."""
    definitions = (ON_BOOLEANS if working is Type.BOOL else ON_INTEGERS if working.is_whole else
                   ON_COMPLEX if working.is_complex else ON_FLOATS)
    if definition := definitions.get(name) or ON_ANY.get(name):
        return definition(*operands)
    return call(WORDS.get(name, name), *operands)
