"""back_ends.py LIBRPN COUNT: holds every back end to the interpreter on muparser's syntax."""

import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from compare import compare_batch  # noqa: E402
from formulas import Writer  # noqa: E402
from generator import Program  # noqa: E402
from kinds import random_number  # noqa: E402


def generate(seed):
    text, rng = Writer(seed, has_host=False).formula(), random.Random(seed)
    compiled = librpn.Program(text, syntax=librpn.MUPARSER)
    rows = [[random_number(rng, "f") for _ in compiled.params] for _ in range(3)]
    return Program(seed, text, compiled.params, compiled.results, {"syntax": librpn.MUPARSER}, rows,
                   calls_library=True)


def main():
    librpn.load(sys.argv[1])
    programs = [program for seed in range(int(sys.argv[2])) if (program := generate(seed)).params]
    faults = [f"{program.text} on {backend}:\n{expected}-- got\n{actual}"
              for program, backend, expected, actual in compare_batch(programs, is_brief=False)
              if expected != actual]
    print(*faults, f"{len(programs)} programs", sep="\n")
    return 1 if faults or not programs else 0


sys.exit(main())
