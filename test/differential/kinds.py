"""The types of numbers, and values to try them with.

A kind is a type's letter in Types.def, or its capital for an array.
"""

import ctypes
import math

TYPE_NAMES = {"i": "int", "f": "float", "s": "float32", "z": "complex", "c": "complex64"}
PARTS = {"z": "f", "c": "s"}
TO_SINGLE = str.maketrans("fz", "sc")
TO_DOUBLE = str.maketrans("sc", "fz")

INT_MAX = 2**63 - 1
EDGES = {
    "i": [0, 1, -1, 2, 63, 64, 2**24 + 1, 2**31, 2**32, 2**53 + 1, 2**53 + 2**29 + 1, 2**62,
          INT_MAX, -INT_MAX, -INT_MAX - 1],
    "f": [0.0, -0.0, 1.0, -1.0, 0.5, -2.5, math.inf, -math.inf, math.nan, 5e-324, -1e-310,
          2.2250738585072014e-308, 1.7976931348623157e308, 2.0**63, -(2.0**63),
          0.49999999999999994, 2.0**52 + 1, 1e22, 0.1],
    "s": [0.0, -0.0, 1.0, -1.0, 0.5, -2.5, math.inf, -math.inf, math.nan, 1e-45, -1e-40,
          1.1754944e-38, 3.4028235e38, 2.0**63, -(2.0**63), 0.49999997, 2.0**23 + 1, 1e22, 0.1],
}


def type_name(kind):
    return TYPE_NAMES[kind.lower()] + "[]" * kind.isupper()


def rounded(number, kind):
    """The nearest number of a kind that is not int."""
    if kind in PARTS:
        return complex(rounded(number.real, PARTS[kind]), rounded(number.imag, PARTS[kind]))
    return ctypes.c_float(number).value if kind == "s" else float(number)


def random_number(rng, kind, tame=False):
    if kind in PARTS:
        return complex(*(random_number(rng, PARTS[kind], tame) for _ in range(2)))
    is_edge = not tame and rng.random() < 0.25
    if kind == "i":
        return rng.choice(EDGES[kind]) if is_edge else rng.randint(-4, 9)
    return rounded(rng.choice(EDGES[kind]) if is_edge
                   else round(rng.uniform(-4, 4), rng.randint(1, 17)), kind)
