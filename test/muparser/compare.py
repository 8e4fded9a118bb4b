"""compare.py THEIRS OURS FIRST COUNT [int|c]: runs two builds of a host on generated formulas.

Values must be close, and errors have the same code, position and token. The exception is a
malformed conditional, which muparser may notice elsewhere or not at all; those must stay rare.
"""

import math
import re
import subprocess
import sys
from collections import Counter

from formulas import CWriter, IntWriter, Writer

INTERNAL_ERROR = " error 39"


def run(command, formulas):
    return subprocess.run(command, input="".join(f"{each}\n" for each in formulas), text=True,
                          stdout=subprocess.PIPE, check=True).stdout.splitlines()


def are_close(first, second):
    try:
        a, b = float(first), float(second)
    except ValueError:
        return first == second
    return math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-9) or (math.isnan(a) and math.isnan(b))


def judge(formula, theirs, ours):
    if theirs.startswith(INTERNAL_ERROR):
        return "muparser fails within" if ours.startswith(" error") else "accepted by us alone"
    if ours.startswith(" error") and ours != theirs and re.search(r"[?:]|[-+~]\s*$", formula):
        return "muparser is confused"
    if theirs.startswith(" error") or ours.startswith(" error"):
        return "same error" if theirs == ours else "another error"
    pairs = zip(theirs.split(), ours.split())
    is_same = len(theirs.split()) == len(ours.split()) and all(are_close(*pair) for pair in pairs)
    return "same values" if is_same else "other values"


def main(theirs, ours, first, count, *mode):
    seeds = range(int(first), int(first) + int(count))
    writer = {"int": IntWriter, "c": CWriter}[mode[0]] if mode else Writer
    formulas = [writer(seed, has_host=seed % 4 < 2).formula(is_valid=seed % 2) for seed in seeds]
    verdicts = Counter()
    outputs = [run([host, *mode], formulas) for host in (theirs, ours)]
    for formula, *lines in zip(formulas, *outputs, strict=True):
        verdicts[verdict := judge(formula, *lines)] += 1
        if not verdict.startswith(("same", "muparser")):
            print(f"{verdict}: {formula}", *lines, sep="\n  ")
    print(dict(verdicts))
    agreeing = sum(verdicts[each] for each in verdicts if each.startswith(("same", "muparser")))
    is_rare = verdicts["muparser is confused"] < verdicts["same error"] / 100
    return 0 if agreeing == len(formulas) and is_rare else 1


sys.exit(main(*sys.argv[1:]))
