"""On generated programs: the derivatives by an array against those by the numbers that it holds."""

import math
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from generator import generate  # noqa: E402

HEADER = "in x, y, n: int, m: int;"
BY_ARRAY = "in p: float[], n: int, m: int; let x = p[0]; let y = p[1];"
OPTIONS = {"wrap": True, "array_bytes": 10**7, "call_depth": 40, "warnings": 2}


def compare(program):
    """Yields (what, expected, actual, whether they must be just the same)."""
    text = program.text.replace(HEADER, BY_ARRAY)
    plain = librpn.Program(program.text, gradients=[["x", "y"]], engine=librpn.INTERPRETER,
                           **OPTIONS)
    ir = librpn.emit(text, "ir", gradients=[["p"]], **OPTIONS).decode()
    taped, *others = (librpn.Program(text, gradients=[["p"]], engine=engine, **OPTIONS)
                      for engine in (librpn.INTERPRETER, librpn.QUICK, librpn.JIT))
    # Read from text, it has all its checks again.
    others.append(librpn.Program(ir, engine=librpn.INTERPRETER, **OPTIONS))
    count, rng = len(program.results), random.Random(program.seed)
    for _ in range(3):
        p, n, m = [rng.uniform(-2, 2), rng.uniform(0.1, 2)], rng.randint(0, 4), rng.randint(0, 4)
        plain.printed.clear()
        taped.printed.clear()
        try:
            expected = plain.run([*p, n, m])
        except librpn.Error:
            continue
        actual = taped.run_with_arrays([p, n, m])
        yield "prints", plain.printed, taped.printed, True
        yield "values", repr(expected[:count]), repr(actual[:count]), True
        for other in others:
            yield "engines", repr(actual), repr(other.run_with_arrays([p, n, m])), True
        for wanted, got in zip(expected[count:], sum(actual[count:], []), strict=True):
            if math.isfinite(wanted) and math.isfinite(got):
                yield f"derivatives at {p}, {n}, {m}", wanted, got, False


def main():
    librpn.load(sys.argv[1])
    nonzero, faults = 0, 0
    for seed in range(int(sys.argv[2])):
        program = generate(seed, tame=True)
        if not program.text.startswith(HEADER) or any(
                word in program.text for word in ("float32", "complex", "j")):
            continue
        for what, expected, actual, is_exact in compare(program):
            nonzero += not is_exact and expected != 0
            if (expected != actual if is_exact
                    else not math.isclose(expected, actual, rel_tol=1e-8, abs_tol=1e-8)):
                faults += 1
                print(f"seed {seed}, {what}: {actual}, not {expected}\n{program.text}")
    print(f"{nonzero} derivatives that are not zero were compared, {faults} faults")
    return 1 if faults or not nonzero else 0


sys.exit(main())
