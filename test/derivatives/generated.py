"""On generated programs: the two modes against each other, and against finite differences.

Differences are too coarse in single precision, so they are taken of a twin in double precision.
"""

import cmath
import random
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from generator import generate  # noqa: E402
from kinds import PARTS, rounded  # noqa: E402

BY = [["x", "y"]]


def close(a, b, tolerance):
    return cmath.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance)


def in_double_precision(text):
    text = re.sub(r"(\w: ?|-> |-- )complex64", r"\1complex", text)
    return text.replace("complex64", "").replace("float32", "float")


def difference(plain, row, result, position, direction):
    """A central one, or None where the program is not smooth enough to trust it."""
    def at(offset):
        return plain.run([v + offset * direction if i == position else v
                          for i, v in enumerate(row)])[result]

    middle = at(0)
    steps = [(at(h) - middle) / h for h in (1e-5, -1e-5, 1e-6, -1e-6)]
    is_smooth = cmath.isclose(middle, 0, abs_tol=1e3) and all(
        close(step, steps[0], 1e-3) for step in steps)
    return (steps[2] + steps[3]) / 2 if is_smooth and cmath.isfinite(steps[0]) else None


def slope(plain, row, result, position):
    along = difference(plain, row, result, position, 1)
    if along is None or plain.params[position] not in PARTS or plain.results[result] in PARTS:
        return along
    across = difference(plain, row, result, position, 1j)
    return None if across is None else complex(along, across)


def random_row(rng, kinds):
    def argument(kind, low):
        if kind == "i":
            return rng.randint(0, 4)
        number = rng.uniform(low, 2)
        return rounded(complex(number, rng.uniform(-2, 2)) if kind in PARTS else number, kind)

    return [argument(kind, 0.1 if i == 1 else -2) for i, kind in enumerate(kinds)]


def compare(program):
    """Yields (what, expected, actual, tolerance)."""
    options = {"wrap": True, "engine": librpn.INTERPRETER, "array_bytes": 10**5, "call_depth": 12}
    twin = librpn.Program(in_double_precision(program.text), **options)
    options["precision"] = precision = program.options.get("precision", 64)
    is_single = precision == 32 or in_double_precision(program.text) != program.text
    # A loop, even an empty one, calls for forward mode.
    header, rest = program.text.split("\n", 1)
    loop = "begin 1 until" if header.startswith("{") else "while 0 { }"
    plain = librpn.Program(program.text, **options)
    derived = librpn.Program(program.text, gradients=BY, **options)
    forward = librpn.Program(f"{header}\n{loop}\n{rest}", gradients=BY, **options)
    compiled = librpn.Program(program.text, gradients=BY, **{**options, "engine": librpn.JIT})
    text = librpn.emit(program.text, "ir", gradients=BY, wrap=True, precision=precision).decode()
    yield "IR", text, librpn.emit(text, "ir").decode(), None
    count, rng = len(program.results), random.Random(program.seed)
    for _ in range(3):
        row = random_row(rng, program.params)
        try:
            values = derived.run(row)
            yield "values", repr(plain.run(row)), repr(values[:count]), None
            yield "JIT", repr(values), repr(compiled.run(row)), None
            for i, (got, other) in enumerate(zip(values[count:], forward.run(row)[count:])):
                if cmath.isfinite(got) and cmath.isfinite(other):
                    yield f"modes at {row}", other, got, 1e-3 if is_single else 1e-9
                    wanted = slope(twin, row, i // 2, i % 2)
                    if wanted is not None and close(twin.run(row)[i // 2], values[i // 2], 1e-5):
                        yield f"differences at {row}", wanted, got, 1e-3
        except librpn.Error:
            continue


def main():
    librpn.load(sys.argv[1])
    nonzero, faults = 0, 0
    for seed in range(int(sys.argv[2])):
        program = generate(seed, tame=True)
        for what, expected, actual, tolerance in compare(program):
            nonzero += tolerance is not None and expected != 0
            if not (close(expected, actual, tolerance) if tolerance else expected == actual):
                faults += 1
                print(f"seed {seed}, {what}: {actual}, not {expected}\n{program.text}")
    print(f"{nonzero} derivatives that are not zero were compared, {faults} faults")
    return 1 if faults or not nonzero else 0


sys.exit(main())
