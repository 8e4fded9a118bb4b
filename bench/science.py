"""Scalar calls, quad, SymPy's mechanics and DataFrame.eval, each beside what it replaces."""

import math
import sys
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numexpr
import numpy as np
import pandas as pd
import rpnjit
import rpnjit.numexpr
import symengine
import sympy
from scipy.integrate import quad
from sympy.physics.mechanics.models import n_link_pendulum_on_cart

from .harness import Setup, best_times, geometric_mean, print_table, warm_up

FRAME_FORMULAS = ["a + b + c + d", "(a - b) / (c + d) * 2.5", "a > 0.5 and b < c",
                  "sqrt(a**2 + b**2)", "sin(a) * exp(-b) + log(c)"]


def compare(title: str, functions: dict[str, Callable[..., Any]], arguments: tuple[Any, ...],
            calls: int) -> None:
    """The first function is ours."""
    timers = {}
    for name, function in functions.items():
        names = [f"a{i}" for i in range(len(arguments))]
        timers[name] = timeit.Timer(f"f({', '.join(names)})",
                                    globals={"f": function, **dict(zip(names, arguments))})
        warm_up(partial(timers[name].timeit, calls))
    times = best_times({name: partial(timer.timeit, calls) for name, timer in timers.items()}, 15)
    print_table([title, "µs", "RPN is as fast by"],
                [[name, 1e6 * time / calls, time / times["RPN"]] for name, time in times.items()])


def scalars() -> None:
    ours = rpnjit.compile("exp(-x*x)*cos(3*x)")

    def plain(x: float) -> float:
        return math.exp(-x * x) * math.cos(3 * x)

    assert ours(0.5) == plain(0.5)
    compare("f(0.5)", {"RPN": ours, "A function with math": plain}, (0.5,), 100_000)
    for low, high in ((-math.inf, math.inf), (0, 1)):
        native = ours.low_level_callable()
        assert math.isclose(quad(native, low, high)[0], quad(plain, low, high)[0])
        points = quad(plain, low, high, full_output=True)[2]["neval"]
        compare(f"quad from {low} to {high}, {points} points",
                {"RPN": partial(quad, native), "A function with math": partial(quad, plain)},
                (low, high), 300)


def pendulum() -> None:
    system = n_link_pendulum_on_cart(10, cart_force=False)
    matrices = [system.mass_matrix, system.forcing]
    state = [*system.q, *system.u]
    constants = sorted(system.forcing.free_symbols - {sympy.Symbol("t")}
                       | system.mass_matrix.free_symbols - {sympy.Symbol("t")}, key=str)
    # SymEngine takes only symbols.
    symbols = [*sympy.symbols(f"s:{len(state)}"), *constants]
    matrices = [each.xreplace(dict(zip(state, symbols))) for each in matrices]
    values = np.random.default_rng(1).uniform(0.5, 1.5, len(symbols))
    makers: dict[str, Callable[[], Any]] = {
        "RPN": lambda: rpnjit.lambdify([symbols], matrices),
        "sympy.lambdify": lambda: sympy.lambdify([symbols], matrices),
        "sympy.lambdify, cse": lambda: sympy.lambdify([symbols], matrices, cse=True),
        "SymEngine, LLVM": lambda: symengine.Lambdify(symbols, *matrices, backend="llvm", cse=True)}

    def first_result(make: Callable[[], Any]) -> None:
        make()(values)

    # Only the first round counts, for the later ones would find their caches filled.
    first = best_times({name: partial(first_result, make) for name, make in makers.items()}, 1)
    print_table(["Ten-link pendulum, first result", "ms", "RPN is as fast by"],
                [[name, 1e3 * time, time / first["RPN"]] for name, time in first.items()])
    functions = {name: make() for name, make in makers.items()}
    for function in functions.values():
        for got, wanted in zip(function(values), functions["RPN"](values), strict=True):
            np.testing.assert_allclose(got, wanted, 1e-9, 1e-9)
    ours = partial(functions["RPN"], values)
    for _ in range(20):  # Until LLVM has compiled it, as it has for SymEngine.
        warm_up(ours)
    compare("Ten-link pendulum, a call", functions, (values,), 50)


def frames() -> None:
    frame = pd.DataFrame(np.random.default_rng(1).uniform(0.1, 1, (4, 1_000_000)).T,
                         columns=list("abcd"))

    rpnjit.numexpr.use_in_pandas()
    # What that has changed in pandas, for each contender.
    resolvers = {rpnjit.numexpr: pd.DataFrame._get_index_resolvers,
                 numexpr: pd.core.generic.NDFrame._get_index_resolvers}

    def run_with(module: Any, formula: str) -> Any:
        sys.modules["numexpr"], pd.DataFrame._get_index_resolvers = module, resolvers[module]
        return frame.eval(formula, engine="numexpr")

    rows: list[list[str | float]] = []
    for threads in (1, 2):
        ratios = []
        for formula in FRAME_FORMULAS:
            ours, theirs = (partial(run_with, each, formula) for each in (rpnjit.numexpr, numexpr))
            rpnjit.numexpr.set_num_threads(threads)
            numexpr.set_num_threads(threads)
            np.testing.assert_allclose(ours(), theirs(), 1e-12, 1e-12)
            warm_up(ours)
            times = best_times({"RPN": ours, "numexpr": theirs}, 30)
            ratios.append(times["numexpr"] / times["RPN"])
            rows.append([formula, str(threads), 1e3 * times["RPN"], ratios[-1]])
        rows.append(["Mean", str(threads), "", geometric_mean(ratios)])
    print_table(["DataFrame.eval, a million rows", "Threads", "ms", "As fast as numexpr"], rows)


def run(setup: Setup) -> None:
    scalars()
    pendulum()
    frames()
