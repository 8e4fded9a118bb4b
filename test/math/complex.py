"""Holds the complex functions to mpmath in ULP, and their special values to the C library's.

A function of one operand is judged part by part, so a small part beside a large one must be right
too. Products, quotients and powers are judged in ULP of the larger part.
"""

import argparse
import cmath
import ctypes
import itertools
import math
import random
import sys
from pathlib import Path

from mpmath import mp

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from kinds import rounded  # noqa: E402
from operations import OPERATIONS  # noqa: E402

BOUNDS = {"abs": 1, "arg": 1, "sqrt": 2, "exp": 4, "log": 3, "log2": 4, "log10": 4,
          "sin": 4, "cos": 4, "tan": 6, "sinh": 4, "cosh": 4, "tanh": 6,
          "asin": 4, "acos": 4, "atan": 4, "asinh": 4, "acosh": 4, "atanh": 4}
PAIR_BOUNDS = {"a * b": 2, "a / b": 3, "a ^ b": 3, "a ^ real(b)": 3}
EXACT = {"complex", "complex64", "real", "imag", "conj", "neg", "isnan", "isinf", "isfinite"}
ENTIRE = {"abs", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
REFERENCES = {"abs": abs, "log2": lambda z: mp.log(z) / mp.ln2,
              "log10": lambda z: mp.log(z) / mp.ln10,
              "tanh": lambda z: mp.sinh(2 * z.real) / abs(mp.cosh(z))**2 / 2
              + mp.j * mp.sin(2 * z.imag) / abs(mp.cosh(z))**2 / 2,
              "tan": lambda z: REFERENCES["tanh"](mp.j * z) / mp.j,
              # mpmath 1.3, which SymPy needs, takes the wrong side where the real part underflows.
              "acosh": lambda z: mp.sign(z.imag) * mp.j * mp.acos(z)}
LARGEST = sys.float_info.max
LANDMARKS = [0.0, 5e-324, 1e-310, 1e-160, 0.5, 1 - 2**-53, 1.0, 1 + 2**-52, 2.0, 710.3, 1e160,
             LARGEST]
SPECIAL = [0.0, -0.0, 0.5, -0.5, 1.0, -1.0, 2.0, -2.0, math.inf, -math.inf, math.nan]
# Where this part of the operand is not finite, C99 leaves open the sign of a zero or an infinity.
OPEN_SIGNS = {"exp": "imag", "sinh": "imag", "cosh": "imag", "sin": "real", "cos": "real",
              "atan": "imag"}
# Where we depart from Annex G, which recovers an infinity from each of these.
DEPARTURES = [("a * b", complex(math.inf, math.inf), 1 + 0j),
              ("a * b", complex(math.inf, math.nan), 1 + 1j),
              ("a / b", complex(math.inf, math.inf), 1 + 0j),
              ("a / b", complex(math.inf, math.nan), 1 + 1j)]


def evaluate(formula, rows, kind="complex"):
    names = ", ".join(f"{name}: {kind}" for name in "ab"[:len(rows[0])])
    (results,), error = librpn.Program(f"in {names}; {formula}", math=librpn.STRICT,
                                       engine=librpn.INTERPRETER).map(rows)
    assert not error, error
    return results


def random_part(rng):
    low, high = rng.choice([(-3, 3), (-3, 3), (-30, 10), (4, 10.6), (-1074, 1023.9),
                            (-1074, -1000), (990, 1023.9)])
    return rng.choice([-1, 1]) * 2**rng.uniform(low, high)


def random_point(rng):
    def small():
        return rng.choice([-1, 1]) * 2**-rng.uniform(1, 60)

    turn = rng.choice([1, 1j, -1, -1j])
    return turn * rng.choice([
        complex(rng.uniform(-3, 3), rng.uniform(-3, 3)),
        complex(random_part(rng), random_part(rng)),
        complex(random_part(rng), random_part(rng)),
        complex(random_part(rng), 0),
        cmath.rect(abs(random_part(rng)), rng.uniform(0, 2)),
        complex(1 + small(), rng.choice([small(), random_part(rng)])),
        cmath.rect(1 + small(), rng.uniform(0, 2)),
        complex(rng.randint(1, 9) * math.pi / 2 + small(), small()),
    ])


def precision_for(z):
    """Enough bits that mpmath's own cancellation does not reach the smaller part."""
    exponents = [abs(math.frexp(part or 5e-324)[1]) for part in (z.real, z.imag)]
    return 160 + min(sum(exponents) + max(exponents), 1100)


def off_the_axes(z):
    """mpmath has no signed zero, so one becomes a number too small to tell but by its side."""
    return mp.mpc(*(part or mp.ldexp(math.copysign(1, part), -2400) for part in (z.real, z.imag)))


def ulps(got, wanted, size):
    nearest = float(wanted)
    if math.isinf(nearest) or not math.isfinite(got):
        return 0 if got == nearest else math.inf
    return float(abs(got - wanted) / math.ulp(min(float(size), LARGEST)))


def function_errors(word, points):
    """Yields (error, point). The poles and log(0) are left to the special values."""
    reference = REFERENCES.get(word) or getattr(mp, word)
    poles = {"atanh": (1, -1), "atan": (1j, -1j)}.get(word, (0,))
    points = [z for z in points if z not in poles]
    for z, got in zip(points, evaluate(f"{word}(a)", [[z] for z in points])):
        # mpmath takes long over exp(1e300), which is as infinite as exp(1e4).
        x, y = (min(max(part, -1e4), 1e4) for part in (z.real, z.imag))
        near = (complex(z.real, y) if word in ("sin", "cos", "tan")
                else complex(x, z.imag) if word in ENTIRE - {"abs"} else z)
        with mp.workprec(100 if word in ENTIRE or word in ("arg", "sqrt") else precision_for(z)):
            wanted = reference(mp.mpc(near) if word in ENTIRE else off_the_axes(z))
            yield max(ulps(got.real, wanted.real, abs(wanted.real)),
                      ulps(got.imag, wanted.imag, abs(wanted.imag))), z


def pair_errors(formula, pairs):
    for (a, b), got in zip(pairs, evaluate(formula, pairs)):
        with mp.workprec(200):
            if "^" in formula:
                logarithm = (b.real if "real" in formula else b) * mp.log(off_the_axes(a))
                # A power magnifies the rounding of its logarithm, or at least of its angle.
                wanted = mp.exp(logarithm)
                growth = 1 + (abs(b.real) + abs(logarithm.imag) if "real" in formula
                              else abs(logarithm))
            else:
                wanted, growth = mp.mpc(a) * b if "*" in formula else mp.mpc(a) / b, 1
            size = max(abs(wanted.real), abs(wanted.imag))
            # The plain formula for a product may overflow once the magnitude does.
            if (abs(wanted) if "*" in formula else size) <= LARGEST:
                yield max(ulps(got.real, wanted.real, size),
                          ulps(got.imag, wanted.imag, size)) / float(growth), (a, b)


class CComplex(ctypes.Structure):
    """x86-64 and AArch64 pass this as they do a double _Complex."""

    _fields_ = [("real", ctypes.c_double), ("imag", ctypes.c_double)]


def c_library(word, z):
    function = getattr(ctypes.CDLL("libm.so.6"), f"c{word}")
    function.restype = ctypes.c_double if word in ("abs", "arg") else CComplex
    result = function(CComplex(z.real, z.imag))
    return complex(result.real, result.imag)


def is_alike(got, wanted):
    if math.isfinite(wanted) and wanted:
        return math.isclose(got, wanted, rel_tol=1e-14)
    return repr(got) == repr(wanted)


def special_faults(word):
    points = [complex(*parts) for parts in itertools.product(SPECIAL, repeat=2)]
    for z, got in zip(points, evaluate(f"{word}(a)", [[z] for z in points])):
        wanted = (c_library(word, z) if word != "log2" else
                  complex(*(part / math.log(2) for part in librpn.split(c_library("log", z), "z"))))
        is_open = word in OPEN_SIGNS and not math.isfinite(getattr(z, OPEN_SIGNS[word]))
        if not all(is_alike(a, b) or (is_open and abs(a) == abs(b) in (0, math.inf))
                   for a, b in [(got.real, wanted.real), (float(got.imag), wanted.imag)]):
            yield f"{word}{z} is {got}, not {wanted}"


def special_pair_faults():
    points = [complex(*parts) for parts in itertools.product(SPECIAL, repeat=2)]
    pairs = [(a, b) for a in points for b in points if cmath.isfinite(a) and not cmath.isnan(b)]
    for (a, b), got in zip(pairs, evaluate("a / b", pairs)):
        if (cmath.isinf(b) and got != 0) or (b == 0 and cmath.isinf(got) != (a != 0)):
            yield f"{a} / {b} is {got}"
    for formula, a, b in DEPARTURES:
        if repr(got := evaluate(formula, [(a, b)])[0]) != "(nan+nanj)":
            yield f"{formula} of {a} and {b} is {got}, not NaN"


def single_faults(formula, rows):
    """A complex64 operation is the complex one, with each part rounded."""
    rows = [[rounded(z, "c") for z in row] for row in rows]
    for row, got, wide in zip(rows, evaluate(formula, rows, "complex64"), evaluate(formula, rows)):
        if repr(complex(got)) != repr(rounded(wide, "c")):
            yield f"{formula} of the complex64 {row} is {got}, not {wide} rounded"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--count", type=int, default=300, help="random points for each function")
    options = parser.parse_args()
    librpn.load(options.library.resolve())
    assert {op.word for op in OPERATIONS if op.operands == "z"} - EXACT == set(BOUNDS)
    rng, faults = random.Random(1), list(special_pair_faults())

    def judge(name, errors, bound):
        worst, where = max(errors, key=lambda entry: entry[0])
        print(f"{name}: {worst:.2f} ULP at {where}", flush=True)
        faults.extend([f"{name} exceeds its bound of {bound} ULP"] * (worst > bound))

    for word, bound in BOUNDS.items():
        # Both sides of each axis, and elsewhere a quadrant at random.
        points = [complex(x * right, y * up) for x, y in itertools.product(LANDMARKS, repeat=2)
                  for right, up in rng.sample([(1, 1), (1, -1), (-1, 1), (-1, -1)],
                                              1 if x and y else 4)]
        points += [random_point(rng) for _ in range(options.count)]
        judge(word, function_errors(word, points), bound)
        faults += [*special_faults(word), *single_faults(f"{word}(a)", [[z] for z in points])]
    for formula, bound in PAIR_BOUNDS.items():
        pairs = [(random_point(rng), complex(rng.uniform(-3, 3), rng.uniform(-3, 3))
                  if "^" in formula else random_point(rng)) for _ in range(5 * options.count)]
        judge(formula, pair_errors(formula, pairs), bound)
        faults += single_faults(formula, pairs)
    print(*faults, f"{len(faults)} faults", sep="\n")
    return 1 if faults else 0


sys.exit(main())
