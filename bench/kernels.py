"""Five kernels into a given output, and a loop in each row, beside NumPy, numexpr, Numba and C."""

import ctypes
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numexpr
import numpy as np
import rpnjit

from .harness import (ROOT, Setup, best_times, geometric_mean, output_of, print_table, repeat,
                      warm_up)

Action = Callable[[], object]
KERNELS = [
    "2*x+3*y",
    "((0.25*x+0.75)*x-1.5)*x-2",
    "z**(sin(1/x)*y)",
    "exp(-x*y)*sin(z*x)+sin(y)",
    "where(x>y, sqrt(x-y), log(1+z))",
]
FUNCTIONS = {name: getattr(np, name) for name in ("sin", "exp", "sqrt", "log", "where")}
MANDELBROT = """
var re = 0.0; var im = 0.0; var steps = 0;
while steps < 200 && re * re + im * im <= 4 {
  let next = re * re - im * im + x;
  im = 2 * re * im + y;
  re = next;
  steps += 1;
}
float(steps)"""


def columns(rows: int) -> dict[str, Any]:
    generator = np.random.default_rng(1)
    return {name: generator.uniform(0.1, 2, rows) for name in "xyz"}


def with_numba(formula: str) -> Any:
    if formula.startswith("where("):
        formula = "{1} if {0} else {2}".format(*formula[6:-1].split(", "))
    scope = dict(FUNCTIONS)
    exec("def loop(xs, ys, zs, out):\n for i in range(len(out)):\n"
         f"  x = xs[i]; y = ys[i]; z = zs[i]; out[i] = {formula}", scope)
    return numba.njit(scope["loop"], error_model="numpy")


def in_c(library: ctypes.CDLL, name: str, data: dict[str, Any], out: Any) -> Action:
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in (*data.values(), out)]
    return partial(getattr(library, name), ctypes.c_size_t(len(out)), *pointers)


def in_rpn(text: str, data: dict[str, Any], out: Any) -> Action:
    """Straight to Program::map, as numexpr's and Numba's compiled objects are called too."""
    program = rpnjit.compile(text)
    return partial(program._core.map, [data[name] for name in program.params], (out,))


def nanoseconds(actions: dict[str, Action], rows: int, rounds: int) -> dict[str, float]:
    warm_up(actions["RPN"])
    return {name: time * 1e9 / rows for name, time in best_times(actions, rounds).items()}


def in_cache(library: ctypes.CDLL) -> dict[str, dict[str, float]]:
    data, out = columns(16_384), np.empty(16_384)
    times = {}
    for index, formula in enumerate(KERNELS):
        actions: dict[str, Action] = {
            "RPN": in_rpn(formula, data, out),
            "NumPy": partial(eval, compile(formula, "", "eval"), FUNCTIONS, data),
            "numexpr": partial(numexpr.NumExpr(formula, [(n, np.double) for n in data
                                                         if n in formula.replace("exp", "")]),
                               *(data[n] for n in data if n in formula.replace("exp", "")),
                               out=out, ex_uses_vml=False),
            "Numba": partial(with_numba(formula), *data.values(), out),
            "C": in_c(library, f"kernel{index}", data, out),
        }
        expected: Any = actions["NumPy"]()
        for name, action in actions.items():
            out[:] = expected if name == "NumPy" else 0
            action()
            np.testing.assert_allclose(out, expected, rtol=1e-12, atol=1e-14, err_msg=name)
        # Several calls in a row, so that each contender finds the columns in the cache.
        times[formula] = nanoseconds({name: partial(repeat, action, 8)
                                      for name, action in actions.items()}, 8 * len(out), 30)
    return times


def on_threads(count: int, action: Action) -> None:
    rpnjit.set_num_threads(count)
    action()


def out_of_cache(library: ctypes.CDLL) -> None:
    data, out = columns(10_000_000), np.zeros(10_000_000)
    heavy = in_rpn(KERNELS[3], data, out)
    times = nanoseconds({"RPN": partial(on_threads, 1, in_rpn(KERNELS[0], data, out)),
                         "C": in_c(library, "kernel0", data, out),
                         "one": partial(on_threads, 1, heavy),
                         "two": partial(on_threads, 2, heavy)}, len(out), 9)
    print(f"Ten million rows: the first kernel takes {times['RPN'] / times['C']:.2f}x the time of "
          f"C; the fourth is {times['one'] / times['two']:.2f}x as fast on two threads.")


def mandelbrot(library: ctypes.CDLL) -> None:
    x, y = (axis.ravel() for axis in np.meshgrid(np.linspace(-2, 1, 512), np.linspace(-1, 1, 512)))
    data, ours, theirs = {"x": x, "y": y, "z": x}, np.empty(len(x)), np.empty(len(x))
    times = best_times({"RPN": partial(on_threads, 1, in_rpn(MANDELBROT, data, ours)),
                        "C": in_c(library, "mandelbrot", data, theirs)}, 7)
    assert np.mean(ours != theirs) < 1e-3, "C may differ only where it fuses operations"
    print(f"Mandelbrot rows: {times['C'] / times['RPN']:.2f}x as fast as C.")


def run(setup: Setup) -> None:
    path = setup.scratch / "kernels.so"
    output_of([setup.clang, "-O3", "-march=native", "-fno-math-errno", "-fveclib=libmvec",
               "-shared", "-fPIC", ROOT / "bench/peers/kernels.c", "-lmvec", "-lm", "-o", path])
    library = ctypes.CDLL(str(path))
    rpnjit.set_num_threads(1)
    numexpr.set_num_threads(1)
    np.seterr(invalid="ignore")
    times = in_cache(library)
    peers = list(times[KERNELS[0]])
    rows = times.values()
    table: list[list[str | float]] = [
        [f"`{formula}`", *row.values(), row["RPN"] / min(list(row.values())[1:])]
        for formula, row in times.items()]
    means = [geometric_mean(row[peer] / row["RPN"] for row in rows) for peer in peers]
    print_table(["ns a row", *peers, "RPN against the best peer"],
                [*table, ["RPN is faster by", *means, ""]])
    out_of_cache(library)
    mandelbrot(library)
