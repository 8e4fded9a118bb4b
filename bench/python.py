"""rpnjit.evaluate beside numexpr, NumPy and Numba: tiny arrays, large ones, and the first call."""

import statistics
import time
import tracemalloc
from functools import partial

import numexpr
import numpy as np
import rpnjit

from .harness import Setup, best_times, geometric_mean, print_table, repeat
from .kernels import FUNCTIONS, KERNELS, Action, columns, with_numba


def seconds(action: Action) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def tiny() -> None:
    data = columns(10)
    times = best_times({name: partial(repeat, partial(module.evaluate, KERNELS[0], data), 2000)
                        for name, module in (("RPN", rpnjit), ("numexpr", numexpr))}, 20)
    print(f"Ten elements: {times['RPN'] / 2e-3:.1f} us, {times['numexpr'] / times['RPN']:.1f}x as "
          "fast as numexpr.")


def first_call() -> None:
    data = columns(1000)
    fresh = [f"{formula} + {i}" if "where" not in formula else formula.replace("1+z", f"{i + 2}+z")
             for i in range(3) for formula in KERNELS]
    pairs = [(seconds(partial(rpnjit.evaluate, formula, data)),
              seconds(partial(with_numba(formula), *data.values(), np.empty(1000))))
             for formula in fresh]
    ratio = geometric_mean(theirs / ours for ours, theirs in pairs[1:])
    print(f"First call of a new formula: {1e3 * statistics.median(p[0] for p in pairs):.2f} ms, "
          f"{ratio:.0f}x sooner than Numba's.\n")


def large() -> None:
    data = columns(10_000_000)
    rows: list[list[str | float]] = []
    for threads in (1, 2):
        rpnjit.set_num_threads(threads)
        numexpr.set_num_threads(threads)
        times = [best_times({"RPN": partial(rpnjit.evaluate, formula, data),
                             "NumPy": partial(eval, formula, FUNCTIONS, data),
                             "numexpr": partial(numexpr.evaluate, formula, data)}, 3)
                 for formula in KERNELS]
        rows.append([str(threads), *(geometric_mean(row[peer] / row["RPN"] for row in times)
                                     for peer in ("NumPy", "numexpr"))])
    print_table(["Threads, ten million rows", "As fast as NumPy", "As fast as numexpr"], rows)
    tracemalloc.start()
    size = rpnjit.evaluate(KERNELS[3], data).nbytes
    print(f"Peak of array memory: {tracemalloc.get_traced_memory()[1] / size:.3f}x the result.")
    tracemalloc.stop()


def run(setup: Setup) -> None:
    np.seterr(invalid="ignore")
    tiny()
    first_call()
    large()
