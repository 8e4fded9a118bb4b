"""One host of muparser, on muparser and on RPN::muparser. Takes .tsv files."""

import os
import subprocess
from pathlib import Path

from .harness import ROOT, Setup, geometric_mean, print_table

ROWS = [*(f"To result {10**n:,}" for n in range(7)), "One late call", "One row in bulk mode"]
MOST_FORMULAS = 100
WITH_CALLBACKS = ["if(x > 0 & y < 3, x * y, x - y)",
                  "if(sqrt((x - 0.5)^2 + y^2) < 0.3, 1, if(x < y, 0.5 * (y - x), 0))"]


def read(path: Path) -> tuple[list[str], list[str]]:
    """The variables, and formulas from all over the file."""
    lines = path.read_text().splitlines()
    formulas = [line.split("\t")[0] for line in lines if line and not line.startswith("#")]
    variables = [word for line in lines if line.startswith("# with ") for word in line.split()[2:]]
    return variables, formulas[::-(-len(formulas) // MOST_FORMULAS)]


def speedups(setup: Setup, variables: list[str], formulas: list[str]) -> list[float]:
    """The hosts take turns, a few formulas at a time, so that noise hits both alike."""
    def times(host: str, some: list[str]) -> list[float]:
        done = subprocess.run([setup.tool(host), *variables], input="\n".join(some), text=True,
                              stdout=subprocess.PIPE, check=True,
                              env={**os.environ, "OMP_NUM_THREADS": "1"})
        return list(map(float, done.stdout.split()))

    ratios = [theirs / ours for first in range(0, len(formulas), 5)
              for theirs, ours in zip(times("host-on-muparser", formulas[first:first + 5]),
                                      times("host-on-rpn", formulas[first:first + 5]), strict=True)]
    return [geometric_mean(ratios[row::len(ROWS)]) for row in range(len(ROWS))]


def run(setup: Setup) -> None:
    paths = [path for path in setup.files if path.suffix == ".tsv"]
    columns = {path.name: speedups(setup, *read(path))
               for path in paths or sorted(ROOT.glob("bench/formulas/*.tsv"))}
    columns["with callbacks"] = speedups(setup, ["x=1.5", "y=2.5"], WITH_CALLBACKS)
    print_table(["muparser's time over ours", *columns],
                [[name, *(column[i] for column in columns.values())]
                 for i, name in enumerate(ROWS)])
