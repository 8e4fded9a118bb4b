"""Holds the derivative of every complex row to mpmath's, in both modes and on the axes too."""

import itertools
import math
import sys
from pathlib import Path

from mpmath import mp

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from kinds import type_name  # noqa: E402
from operations import OPERATIONS  # noqa: E402

mp.dps = 90
STEP = mp.mpf(10)**-30
REFERENCES = {
    "+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b,
    "/": lambda a, b: a / b, "pow": mp.power, "neg": lambda a: -a, "abs": abs, "complex": mp.mpc,
    "where": lambda a, b, c: b if a else c, "real": mp.re, "imag": mp.im,
    "log2": lambda a: mp.log(a, 2),
}
PARTS = [0.0, -0.0, 1e-5, -0.37, 0.6, -0.8, 1.0, -1.4, 2.6, -21.7]
FEW_PARTS = [0.0, -0.0, 1.0, -1.9, 0.45]


def points(kind, parts):
    if kind == "z":
        return [complex(*pair) for pair in itertools.product(parts, repeat=2)]
    return [0, 1] if kind == "b" else [*parts, 2.0, -3.0]


def cases():
    """Yields postfix text, the kinds of its parameters, and the reference."""
    for op in OPERATIONS:
        if "z" in op.operands + op.result and op.result in "fz":
            yield (f"{' '.join('abc'[:len(op.operands)])} {op.word}", op.operands,
                   REFERENCES.get(op.word) or getattr(mp, op.word))
    for exponent in range(-8, 9):
        yield f"a {exponent} ^", "z", lambda a, n=exponent: a**n


def on_its_side(number):
    """mpmath has no signed zero, so one moves off the axis, by less than shows."""
    if not isinstance(number, complex):
        return number
    return mp.mpc(*(part or math.copysign(1e-50, part) for part in (number.real, number.imag)))


def slope(reference, point, position, direction):
    """A difference taken away from the axis, so that it crosses no cut."""
    start = list(map(on_its_side, point))
    step = STEP * math.copysign(1, (start[position] / direction).real)
    end = [each + step * direction if i == position else each for i, each in enumerate(start)]
    return (reference(*map(mp.mpmathify, end)) - reference(*map(mp.mpmathify, start))) / step


def is_singular(text, point):
    """A pole or a branch point, or the corner of abs()."""
    word = text.split()[-1]
    if word in ("asin", "acos", "acosh", "atanh"):
        return point[0] in (1, -1)
    if word in ("asinh", "atan"):
        return point[0] in (1j, -1j)
    if word == "/":
        return point[1] == 0
    return point[0] == 0 and (word in ("abs", "arg", "sqrt", "log", "log2", "log10", "pow")
                              or " -" in text and word == "^")


def comparisons(text, kinds, reference):
    """Yields (what, expected, actual)."""
    names = "abc"[:len(kinds)]
    header = " ".join(f"{name}:{type_name(kind.replace('b', 'i'))}"
                      for name, kind in zip(names, kinds))
    by = [i for i, kind in enumerate(kinds) if kind != "b"]
    # A loop, even an empty one, calls for forward mode.
    modes = {mode: librpn.Program(f"{{ {header} }} {loop} {text}", engine=librpn.INTERPRETER,
                                  gradients=[[names[i] for i in by]])
             for mode, loop in [("reverse", ""), ("forward", "begin 1 until")]}
    parts = PARTS if len(kinds) == 1 else FEW_PARTS
    everywhere = list(itertools.product(*(points(kind, parts) for kind in kinds)))
    for point in everywhere[::1 if len(everywhere) < 200 else 3]:
        if is_singular(text, point):
            continue
        results = {mode: program.run(point) for mode, program in modes.items()}
        for index, position in enumerate(by, 1):
            wanted = slope(reference, point, position, 1)
            if kinds[position] == "z" and modes["forward"].results[0] == "f":
                wanted += 1j * slope(reference, point, position, 1j)
            for mode, values in results.items():
                yield f"{text} at {point} by {names[position]}, {mode}", wanted, values[index]


def main():
    librpn.load(sys.argv[1])
    checked = [each for case in cases() for each in comparisons(*case)]
    faults = [f"{what}: {got}, not {complex(wanted)}" for what, wanted, got in checked
              if not abs(got - wanted) <= 1e-13 * abs(wanted) + 1e-25]
    print(*faults, f"{len(checked)} checked", sep="\n")
    return 1 if faults or not checked else 0


sys.exit(main())
