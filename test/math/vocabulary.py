"""Holds the built-ins that have no routine of their own to mpmath, in every tier and in kernels."""

import math
import random
import sys
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from pathlib import Path

import numpy as np
from mpmath import mp

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402

mp.dps = 60
rng = random.Random(1)
SPECIAL = [0.0, -0.0, 0.5, -0.5, 1.5, 2.5, 0.49999999999999994, 2.0**52 + 1, 5e-324, -1.0,
           sys.float_info.max, math.inf, -math.inf, math.nan]


def uniform(low, high):
    return [rng.uniform(low, high) for _ in range(200)]


def approximations():
    """Yields a formula in x, its reference, the points, and the units in the last place allowed."""
    for name in ("cot", "sec", "csc", "coth", "sech", "csch", "degrees", "radians"):
        yield f"{name}(x)", getattr(mp, name), uniform(-30, 30) + uniform(-1e-3, 1e-3), 4
    yield "lgamma(x)", mp.loggamma, uniform(0, 4) + uniform(4, 1e6), 4
    yield "factorial(x)", mp.factorial, list(range(23)), 0
    yield "factorial(x)", mp.factorial, [round(x * 64) / 64 for x in uniform(-0.9, 170)], 8
    for base in (2, 10, 0.3):
        yield f"log(x, {base})", lambda x, b=base: mp.log(x, b), uniform(0, 100), 5
    yield "log(x, 10)", mp.log10, [10.0**n for n in range(23)], 0
    yield "log(x, 2)", lambda x: mp.log(x, 2), [2.0**n for n in range(-60, 60)], 0
    # Below its first zero, where the relative error means something.
    for order in (-3, 0, 1, 7):
        yield f"besselj({order}, x)", partial(mp.besselj, order), uniform(-2, 2), 16
        yield f"bessely({order}, x)", partial(mp.bessely, order), uniform(0, 0.7), 16


def decimal_round(number, digits):
    return Decimal(number).quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP)


def exact_cases():
    """Yields a program in x and y, a reference that it must equal, and the rows."""
    pairs = [(x, y) for x in SPECIAL for y in SPECIAL]
    for name in ("nextafter", "heaviside"):
        yield f"{name}(x, y)", getattr(np, name), pairs
    for name in ("fmin", "fmax"):
        yield f"{name}(x, y)", getattr(np, name), [pair for pair in pairs if any(pair)]
    yield ("in x: float32, y: float32; nextafter(x, y)",
           lambda x, y: np.nextafter(np.float32(x), np.float32(y)), pairs)
    yield "in x, y; rint(x)", lambda x, y: np.rint(x), pairs
    yield "in x, y; signbit(x)", lambda x, y: np.signbit(x), pairs
    yield "round(x, y)", lambda x, y: float(decimal_round(x, y)), [
        (x, rng.randint(-5, 8)) for x in uniform(-1e4, 1e4)] + [(1250, -2), (0.125, 2), (-2.5, 0)]
    yield "round(x, y)", lambda x, y: x if y > 0 or not math.isfinite(x) else 0 * x, [
        (x, y) for x in SPECIAL for y in (400, -400)]
    yield "in x: int, y: int; round(x, y)", lambda x, y: int(decimal_round(x, y)), [
        (rng.randint(-2**62, 2**62) >> rng.randint(0, 60), rng.randint(-21, 2)) for _ in range(500)]


def results_of(text, rows):
    for engine in (librpn.INTERPRETER, librpn.QUICK, librpn.JIT):
        program = librpn.Program(text, engine=engine)
        (column,), error = program.map(rows)
        assert not error, error
        yield from zip(rows, column)
        yield from ((row, program.run(row)[0]) for row in rows)


def main():
    librpn.load(sys.argv[1])
    np.seterr(all="ignore")
    checked, faults = 0, []
    for text, reference, points, allowed in approximations():
        wanted = {x: float(reference(mp.mpf(x))) for x in points}
        for (x,), got in results_of(text, [[x] for x in points]):
            checked += 1
            if not abs(got - wanted[x]) <= allowed * math.ulp(wanted[x]):
                faults.append(f"{text} at {x!r}: {got!r}, not {wanted[x]!r}")
    for text, reference, rows in exact_cases():
        for row, got in results_of(text, rows):
            checked += 1
            if repr(got) != repr(wanted := type(got)(reference(*row))):
                faults.append(f"{text} at {row}: {got!r}, not {wanted!r}")
    print(*faults[:40], f"{checked} checked", sep="\n")
    return 1 if faults or not checked else 0


sys.exit(main())
