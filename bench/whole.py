"""Formulas over whole arrays, on a million rows and one thread, and gradients by an array."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import rpnjit

from .harness import Setup, best_times, print_table, repeat, warm_up

ROWS = 1_000_000
LOOPS = {
    "Rosenbrock": "for i in 1..len(x) { s += 100 * (x[i] - x[i-1]^2)^2 + (1 - x[i-1])^2; }",
    "Sum of squares": "for i in 0..len(x) { s += x[i]^2; }",
    "Chain of springs": "for i in 1..len(x) { s += (sqrt(1 + (x[i] - x[i-1])^2) - 1)^2; }",
    "Log-sum-exp": "for i in 0..len(x) { s += exp(x[i]); } s = log(s);",
}
Action = Callable[[], Any]


def padded_difference(x: Any) -> Any:
    result = np.full_like(x, np.nan)
    result[1:-1] = x[2:] - 2 * x[1:-1] + x[:-2]
    return result


def least_squares(x: Any, w: Any) -> Any:
    residuals = 0.5 * x + 2 - w
    return residuals @ residuals, 2 * (residuals @ x), 2 * residuals.sum()


def workloads() -> dict[str, tuple[Action, Action]]:
    """Ours, and the NumPy that a user would write."""
    rng = np.random.default_rng(0)
    x, w, u = rng.normal(size=ROWS), rng.uniform(size=ROWS), rng.normal(size=(1000, 1000))
    xs, ys, ordered = np.sort(rng.uniform(-3, 3, 200)), rng.normal(size=200), np.sort(x)
    lookup = rpnjit.compile("in x, xs: float[], ys: float[]; interp(x, xs, ys)")
    table: dict[str, tuple[Action, Action]] = {}
    for name, text, names, in_numpy in (
            ("Standard scores", "(x - mean(x)) / std(x)", "x", lambda: (x - x.mean()) / x.std()),
            ("Weighted root mean square", "sqrt(sum(w * x**2) / sum(w))", "wx",
             lambda: np.sqrt(np.sum(w * x**2) / np.sum(w))),
            ("Running share", "cumsum(w) / sum(w)", "w", lambda: np.cumsum(w) / w.sum())):
        data = {"x": x, "w": w}
        table[f"{name}, `compile`"] = partial(rpnjit.compile(text), *map(data.get, names)), in_numpy
        table[f"{name}, `evaluate`"] = partial(rpnjit.evaluate, text, data), in_numpy
    stencil = "u[2:, 1:-1] + u[:-2, 1:-1] + u[1:-1, 2:] + u[1:-1, :-2] - 4 * u[1:-1, 1:-1]"
    return table | {
        "Second difference by `shift`, `compile`": (
            partial(rpnjit.compile("shift(x, -1) - 2 * x + shift(x, 1)"), x),
            partial(padded_difference, x)),
        "Second difference by slices, `evaluate`": (
            partial(rpnjit.evaluate, "x[2:] - 2 * x[1:-1] + x[:-2]", {"x": x}),
            lambda: x[2:] - 2 * x[1:-1] + x[:-2]),
        "Five-point stencil, `evaluate`": (partial(rpnjit.evaluate, stencil, {"u": u}),
                                           partial(eval, stencil, {"u": u})),
        "`interp` in 200 entries": (partial(lookup, x, xs, ys), partial(np.interp, x, xs, ys)),
        "The same with sorted rows": (partial(lookup, ordered, xs, ys),
                                      partial(np.interp, ordered, xs, ys)),
        "Least squares with its gradient": (
            partial(rpnjit.compile("sum((a * x + b - w)^2)", grad="a, b"), 0.5, 2, w, x),
            partial(least_squares, x, w)),
    }


def over_rows() -> None:
    rows: list[list[str | float]] = []
    for name, (ours, theirs) in workloads().items():
        np.testing.assert_allclose(ours(), theirs(), 1e-9, 1e-9)
        warm_up(ours)
        times = best_times({"RPN": ours, "NumPy": theirs}, 15)
        rows.append([name, 1e3 * times["RPN"], 1e3 * times["NumPy"], times["NumPy"] / times["RPN"]])
    print_table(["A million rows", "RPN, ms", "NumPy, ms", "As fast by"], rows)


def gradients() -> None:
    x = np.random.default_rng(0).uniform(size=20_000)
    rows: list[list[str | float]] = []
    for name, loop in LOOPS.items():
        value = rpnjit.compile(f"in x: float[]; var s = 0.0; {loop} s")
        times = best_times({key: partial(repeat, partial(program, x), 20) for key, program in
                            (("value", value), ("gradient", value.grad()))}, 15)
        rows.append([name, *(5e4 * time for time in times.values()),
                     times["gradient"] / times["value"]])
    print_table(["20,000 values", "Value, µs", "With the gradient, µs", "Ratio"], rows)


def run(setup: Setup) -> None:
    threads = rpnjit.set_num_threads(1)
    over_rows()
    gradients()
    rpnjit.set_num_threads(threads)
