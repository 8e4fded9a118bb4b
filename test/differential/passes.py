#!/usr/bin/env python3
"""Runs rpn-opt on generated programs. The IR after each pass must read back and print the same, and
passes must make of lowered text what they make of the module that it was printed from."""

import argparse
import os
import random
import re
import subprocess
import sys

import numpy as np
import rows
from generator import generate

LATE_PASSES = "simplify,widen-result,hoist,lanes,outline"
# The generator makes no array ports and no derivatives.
OTHER_PROGRAMS = [
    ("in y, p: float[]; out q = [p[0] * y, sum(p)]; out r = p;", []),
    ("in y, z: complex[]; let w = array(len(z), 1j); for i in 0..len(z) { w[i] = z[i] * y; } w",
     []),
    ("in y, p: float[]; var s = 0.0; for i in 0..len(p) { s += p[i] ^ y; } s", ["--grad=p"]),
    ("in x, y; fn f(a) = a > 0 ? a ^ 1.5 : sec(a); f(x) * x ^ y", ["--grad=x", "--grad=x,y"]),
]


def optimize(text, *options):
    done = subprocess.run(["rpn-opt", "--warnings=off", *options, "-"], input=text, text=True,
                          capture_output=True, env={**os.environ, "RPN_PIECE_SIZE": "20"})
    if done.returncode != 0:
        sys.exit(f"rpn-opt {' '.join(options)} failed on\n{text}\n{done.stderr}")
    return done


def lines_of(text):
    return [line for line in text.splitlines() if line and not line.startswith("# IR after")]


def without_piece_numbers(text):
    """A piece is named for its position, which counts the functions that text leaves out."""
    return re.sub(r"`piece \d+`", "`piece`", text)


def check(text, early_passes, options):
    """Returns the names of the passes that had work to do."""
    early = f"--passes={early_passes},lower-literals,lower-ports,version-loops,lower"
    whole = optimize(text, f"{early},{LATE_PASSES}", "--print-after=all", *options)
    if lines_of(optimize(whole.stderr).stdout) != lines_of(whole.stderr):
        sys.exit(f"the IR of this program prints differently once it is read back:\n{text}")
    lowered = optimize(text, early, *options).stdout
    resumed = optimize(lowered, f"--passes={LATE_PASSES}", "--scalars=y")
    if without_piece_numbers(resumed.stdout) != without_piece_numbers(whole.stdout):
        sys.exit(f"the lowered text of this program does not say all that passes need:\n{text}")
    return set(re.findall(r"^# IR after (.*)", whole.stderr, re.M))


def check_plain_program(seed):
    program = generate(seed, effects=seed % 2 == 0)
    options = ["--scalars=y", f"--precision={program.options.get('precision', 64)}",
               f"--arrays={'pointers' if seed % 3 == 0 else 'handles'}"]
    options += ["--overflow=wrap"] * program.options["wrap"]
    options += ["--check-finite"] * program.options["check_finite"]
    options += ["--max-steps=9"] * (program.options["steps"] != 0)
    return check(program.text, "drop-unreachable,expand,collapse-rows", options)


def check_program_that_spans_rows(seed):
    columns = {"x": np.ones(3), "y": np.ones(3), "i": np.ones(3, int)}
    with np.errstate(all="ignore"):
        formula, _ = rows.Writer(random.Random(seed), columns).expression(3)
    # No host is there to say that an extern is pure.
    formula = formula.replace("pure", "stored")
    text = f"in x, y, i: int, k: int; {rows.HELPERS} {formula}"
    passes = ["collapse-rows", "plan-rows", "leave-out-gaps,plan-rows"][seed % 3]
    return check(text, f"drop-unreachable,expand,{passes}", ["--scalars=y"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    options = parser.parse_args()
    seen = set()
    for text, gradients in OTHER_PROGRAMS:
        passes = "expand,differentiate" if gradients else "expand"
        for arrays in ("handles", "pointers"):
            seen |= check(text, passes, ["--scalars=y", f"--arrays={arrays}", *gradients])
    for seed in range(options.first, options.first + options.count):
        seen |= check_plain_program(seed) | check_program_that_spans_rows(seed)
    print("passes with work to do:", *sorted(seen))


if __name__ == "__main__":
    main()
