"""On generated programs: the two modes against each other, and against finite differences."""

import math
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from generator import generate  # noqa: E402

BY = [["x", "y"]]


def close(a, b, tolerance):
    return math.isclose(a, b, rel_tol=tolerance, abs_tol=tolerance)


def slope(plain, row, result, position):
    """A central difference, or None where the program is not smooth enough to trust one."""
    def at(offset):
        return plain.run([v + offset * (i == position) for i, v in enumerate(row)])[result]

    middle = at(0)
    steps = [(at(h) - middle) / h for h in (1e-5, -1e-5, 1e-6, -1e-6)]
    is_smooth = abs(middle) < 1e3 and all(close(step, steps[0], 1e-3) for step in steps)
    return (steps[2] + steps[3]) / 2 if is_smooth and math.isfinite(steps[0]) else None


def compare(program):
    """Yields (what, expected, actual, tolerance)."""
    options = {"wrap": True, "engine": librpn.INTERPRETER, "array_bytes": 10**5, "call_depth": 12}
    # A loop, even an empty one, calls for forward mode.
    header, rest = program.text.split("\n", 1)
    loop = "begin 1 until" if header.startswith("{") else "while 0 { }"
    plain = librpn.Program(program.text, **options)
    derived = librpn.Program(program.text, gradients=BY, **options)
    forward = librpn.Program(f"{header}\n{loop}\n{rest}", gradients=BY, **options)
    compiled = librpn.Program(program.text, gradients=BY, **{**options, "engine": librpn.JIT})
    text = librpn.emit(program.text, "ir", gradients=BY, wrap=True).decode()
    yield "IR", text, librpn.emit(text, "ir").decode(), None
    count, rng = len(program.results), random.Random(program.seed)
    for _ in range(3):
        row = [rng.uniform(-2, 2), rng.uniform(0.1, 2), rng.randint(0, 4), rng.randint(1, 3)]
        try:
            values = derived.run(row)
            yield "values", repr(plain.run(row)), repr(values[:count]), None
            yield "JIT", repr(values), repr(compiled.run(row)), None
            for i, (got, other) in enumerate(zip(values[count:], forward.run(row)[count:])):
                if math.isfinite(got) and math.isfinite(other):
                    yield f"modes at {row}", other, got, 1e-9
                    if (wanted := slope(plain, row, i // 2, i % 2)) is not None:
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
