"""From text to the n-th result, and the quick tier. Takes .tsv files, and draws build/calls.svg."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numexpr
import numpy as np
import rpnjit

from .arrays import IN_CACHE, LARGE, seconds_per_call, with_numpy
from .charts import chart
from .harness import ROOT, Command, Setup, best_times, geometric_mean, output_of, print_table
from .latency import measure, write_huge
from .workloads import GROUPS, workloads

CURVES = ["RPN", "yardstick", "muparser", "RPN's interpreter alone", "RPN's LLVM alone"]
# For each number of calls, the microseconds of each curve.
Curves = dict[int, list[float]]


def draw(files: dict[str, Curves], path: Path) -> None:
    styles = [("#c0392b", "-"), ("#2c3e50", "--"), ("#2980b9", "-"), ("#9aa5ad", ":"),
              ("#9aa5ad", "-.")]
    with chart(path, len(files), 3.2) as panels:
        for panel, (name, curves) in zip(panels, files.items()):
            for i, (color, style) in enumerate(styles):
                panel.loglog(list(curves), [times[i] for times in curves.values()], style,
                             color=color, label=CURVES[i])
            panel.set_xticks([1, 1e2, 1e4, 1e6], ["1", "100", "10,000", "1,000,000"])
            panel.set_yticks([1, 1e2, 1e4, 1e6], ["1 µs", "0.1 ms", "10 ms", "1 s"])
            panel.set(title=name, xlabel="calls")
        panels[0].set_ylabel("from text to the last result")
        panels[0].legend(frameon=False)


def calls(setup: Setup) -> None:
    paths = [path for path in setup.files if path.suffix == ".tsv"]
    files: dict[str, Curves] = {}
    for line in output_of([setup.tool("rpn-bench"), "--curve",
                           *(paths or sorted(ROOT.glob("bench/formulas/*.tsv")))]).splitlines():
        name, count, *times = line.split("\t")
        files.setdefault(name, {})[int(count)] = list(map(float, times))
    print_table(["Calls", *(f"{name}, {unit}" for name in files for unit in ("µs", "yardsticks"))],
                [[f"{count:,}", *(cell for ours, yardstick, *_ in (c[count] for c in files.values())
                                  for cell in (ours, ours / yardstick))]
                 for count in next(iter(files.values()))])
    draw(files, setup.build / "calls.svg")


def first_evaluate() -> None:
    """A literal makes each formula new to both libraries."""
    def median_seconds(evaluate: Callable[..., object], formula: str, inputs: object) -> float:
        samples = []
        for literal in range(2, 13):
            start = time.perf_counter()
            evaluate(formula.replace("x", f"(x + {literal})", 1), inputs)
            samples.append(time.perf_counter() - start)
        return statistics.median(samples)

    inputs = {name: np.random.default_rng(1).uniform(0.5, 2, 10_000) for name in "xyz"}
    formulas = ["2*x + 3*y", "sqrt(x*x + y*y + z*z)", "x*exp(-y)*sin(z)", "sum(x*y)",
                "where(x > 1, log(y), z**2)", "(x > 2) & (y < 1.5)", "x**2.5/(1 + cos(y*z)) - 4*y",
                "((((x + 0.3)*y - 1.2)*y + 0.7)*y - 2.1)*y + z"]
    pairs = [[1e6 * median_seconds(library.evaluate, formula, inputs)
              for library in (rpnjit, numexpr)] for formula in formulas]
    ours, theirs = (geometric_mean(column) for column in zip(*pairs))
    print(f"The first evaluate() of a formula on 10,000 rows: {ours:.0f} µs, {ours / theirs:.2f}x "
          f"numexpr's time ({theirs:.0f} µs).\n")


def quick_arrays() -> None:
    speedups: dict[str, list[list[float]]] = {group: [[], []] for group in GROUPS}
    rpnjit.allow_background_thread(False)
    for column, rows in enumerate([IN_CACHE, LARGE]):
        for workload in workloads(rows):
            # The brackets keep it apart from the formula that LLVM compiles in other suites.
            ours = partial(rpnjit.evaluate, f"({workload.formula})", workload.inputs)
            times = seconds_per_call({"RPN": ours, "NumPy": with_numpy(workload)}, rows)
            speedups[workload.group][column].append(times["NumPy"] / times["RPN"])
    rpnjit.allow_background_thread(True)
    speedups["all"] = [[each for group in speedups.values() for each in group[column]]
                       for column in range(2)]
    print_table(["The quick tier against NumPy", f"{IN_CACHE:,} elements", "Least",
                 f"{LARGE:,} elements", "Least"],
                [[name, *(mean(column) for column in columns for mean in (geometric_mean, min))]
                 for name, columns in speedups.items()])


def huge_formulas(setup: Setup) -> None:
    path = write_huge(setup.scratch / "huge.infix", 100_000)
    rows = np.random.default_rng(1).uniform(-1, 1, (2000, 2))
    np.savetxt(table := setup.scratch / "rows.csv", rows, delimiter=",", header="x,y", comments="")
    commands: dict[str, Command] = {"rows": ["--csv", table, "--threads=1"],
                                    "one": ["--engine=interp", "x=1", "y=2"]}
    times = best_times({name: partial(output_of, [setup.tool("rpn-jit"), path, *words])
                        for name, words in commands.items()}, 7)
    print(f"100,000 operations over 2,000 rows: {1e3 * times['rows']:.0f} ms, "
          f"{times['rows'] / times['one']:.1f}x the time of interpreting one row.")

    write_huge(path, 1_000_000)
    phases = min((measure([setup.tool("rpn-jit"), path, "--engine=quick", "x=1", "y=2"])[0]
                  for _ in range(5)), key=lambda each: sum(each.values()))
    print(f"A million operations to running machine code: {1e3 * sum(phases.values()):.0f} ms, "
          f"{sum(phases.values()) / phases['parse']:.2f}x the time to parse them ("
          + ", ".join(f"{name} {1e3 * seconds:.0f}" for name, seconds in phases.items()) + ").")


def run(setup: Setup) -> None:
    rpnjit.set_num_threads(1)
    numexpr.set_num_threads(1)
    np.seterr(all="ignore")
    calls(setup)
    first_evaluate()
    quick_arrays()
    huge_formulas(setup)
