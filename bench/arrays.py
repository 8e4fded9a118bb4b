"""Everyday array work beside NumPy, numexpr, Numba and C. Draws build/arrays.svg."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numexpr
import numpy as np
import rpnjit

from .charts import chart
from .harness import Setup, best_times, geometric_mean, print_table, repeat, warm_up
from .loops import Action, in_c, in_numba, is_one_loop
from .workloads import GROUPS, Data, Workload, workloads

PEERS = ["NumPy", "numexpr", "Numba", "C"]
IN_CACHE, MIDDLING, LARGE = 16_384, 100_000, 4_000_000
# A function, a range of ordinary arguments, and what takes the place of half of them.
SPECIAL_VALUES = [
    ("exp(x)", -20, 20, [np.nan, np.inf, -np.inf, 1000, -1000]),
    ("log(x)", 0.1, 9, [np.nan, np.inf, 0, -1]), ("x**y", 0.1, 9, [np.nan, np.inf, 0, -1, 1e30]),
    ("x**1.5", 0.1, 9, [np.nan, np.inf, 0, -1]), ("sin(x)", -9, 9, [np.nan, np.inf, 0]),
    ("tanh(x)", -3, 3, [np.nan, np.inf, 0, 1000]), ("arcsin(x)", -1, 1, [np.nan, 0, 2]),
    ("arctan2(x, y)", -3, 3, [np.nan, np.inf, 0]), ("fmod(x, y)", 0, 99, [np.nan, np.inf, 0])]


class Timing(NamedTuple):
    group: str
    name: str
    # Of RPN, and of each peer that can do the work.
    seconds: dict[str, float]

    def speedup(self, peer: str) -> float:
        return self.seconds[peer] / self.seconds["RPN"]


def seconds_per_call(actions: dict[str, Action], rows: int) -> dict[str, float]:
    """Several calls in a row, so that each contender finds small arrays in the cache."""
    calls = max(1, 2**17 // rows)
    times = best_times({name: partial(repeat, action, calls) for name, action in actions.items()},
                       15 if calls > 1 else 3)
    return {name: time / calls for name, time in times.items()}


def compiled(workload: Workload) -> Action:
    action = partial(rpnjit.evaluate, workload.formula, workload.inputs)
    warm_up(action)
    return action


def with_numpy(workload: Workload) -> Action:
    return partial(eval, compile(workload.formula, "", "eval"), vars(np), workload.inputs)


def measure(workload: Workload, rows: int, stem: Path) -> Timing:
    """Each contender allocates its result."""
    actions: dict[str, Action] = {"RPN": compiled(workload), "NumPy": with_numpy(workload)}
    expected = np.asarray(actions["NumPy"]())
    if rows == IN_CACHE and is_one_loop(workload):
        actions.update(Numba=in_numba(workload, expected), C=in_c(workload, expected, stem))
    actions["numexpr"] = partial(numexpr.evaluate, workload.formula, workload.inputs)
    tolerance = 1e-4 if expected.dtype == np.float32 else 1e-10
    for name, action in list(actions.items()):
        try:
            np.testing.assert_allclose(action(), expected, tolerance, tolerance,
                                       err_msg=f"{name} on {workload.name}")
        except (AssertionError, NotImplementedError):
            # numexpr has no sum of booleans, and loses digits in a long one of float32.
            if name != "numexpr":
                raise
            del actions[name]
    return Timing(workload.group, workload.name, seconds_per_call(actions, rows))


def mean_speedup(timings: list[Timing], peer: str) -> float | str:
    speedups = [timing.speedup(peer) for timing in timings if peer in timing.seconds]
    return geometric_mean(speedups) if speedups else ""


def compare(setup: Setup, rows: int) -> list[Timing]:
    timings = [measure(workload, rows, setup.scratch / f"loop{i}")
               for i, workload in enumerate(workloads(rows))]
    peers = [peer for peer in PEERS if any(peer in timing.seconds for timing in timings)]
    print_table([f"{rows:,} elements", "RPN, µs", *(f"As fast as {peer}" for peer in peers)],
                [[f"{timing.group}: {timing.name}", 1e6 * timing.seconds["RPN"],
                  *(mean_speedup([timing], peer) for peer in peers)] for timing in timings])
    groups = {group: [each for each in timings if each.group == group] for group in GROUPS}
    print_table(["Means", *peers, "Least against NumPy"],
                [[group, *(mean_speedup(members, peer) for peer in peers),
                  min(each.speedup("NumPy") for each in members)]
                 for group, members in {**groups, f"all {len(timings)}": timings}.items()])
    return timings


def on_threads(count: int, action: Action, calls: int) -> None:
    rpnjit.set_num_threads(count)
    repeat(action, calls)


def threads() -> None:
    gains = {}
    for workload in workloads(MIDDLING):
        action = compiled(workload)
        # Many calls in a row. The first must wake the other thread, and gains nothing.
        times = best_times({str(count): partial(on_threads, count, action, 64)
                            for count in (1, 2)}, 5)
        gains[workload.name] = times["1"] / times["2"]
    rpnjit.set_num_threads(1)
    worst = min(gains, key=gains.__getitem__)
    print(f"Two threads against one, at {MIDDLING:,} elements: "
          f"{geometric_mean(gains.values()):.2f}x; least {gains[worst]:.2f}x ({worst}).")


def special_values() -> None:
    data, costs = Data(IN_CACHE), {}
    for formula, low, high, values in SPECIAL_VALUES:
        for dtype in ("f8", "f4"):
            clean, y = data(low, high, dtype), data(dtype=dtype)
            special = data.random.choice(values, IN_CACHE).astype(dtype)
            columns = {"clean": clean, "mixed": np.where(data(0, 1) < 0.5, special, clean)}
            actions = {name: compiled(Workload("", "", formula, dict(x=x, y=y)))
                       for name, x in columns.items()}
            times = seconds_per_call(actions, IN_CACHE)
            costs[f"{formula} of {np.dtype(dtype)}"] = times["mixed"] / times["clean"]
    worst = max(costs, key=costs.__getitem__)
    print(f"Half special values against none: {geometric_mean(costs.values()):.2f}x the time; "
          f"most {costs[worst]:.2f}x ({worst}).")


def draw(timings: list[Timing], path: Path) -> None:
    with chart(path, len(PEERS), 2.8) as panels:
        for panel, peer in zip(panels, PEERS):
            shown = [timing for timing in timings if peer in timing.seconds]
            speedups = [timing.speedup(peer) for timing in shown]
            panel.axvline(1, color="#9aa5ad", linewidth=1)
            panel.scatter(speedups, [list(GROUPS).index(timing.group) for timing in shown], s=16,
                          c=["#c0392b" if each >= 1 else "#2c3e50" for each in speedups], alpha=0.8)
            panel.set_xscale("log")
            panel.set_xticks([0.3, 1, 3, 10, 30], ["0.3", "1", "3", "10", "30"])
            panel.set_title(f"against {peer}: mean {geometric_mean(speedups):.1f}")
        panels[0].set_yticks(range(len(GROUPS)), list(GROUPS))
        panels[0].invert_yaxis()
        panels[0].figure.supxlabel(f"how many times as fast RPN is, on {IN_CACHE:,} elements and "
                                   "one thread; each point is a workload")


def run(setup: Setup) -> None:
    rpnjit.set_num_threads(1)
    numexpr.set_num_threads(1)
    np.seterr(all="ignore")
    draw(compare(setup, IN_CACHE), setup.build / "arrays.svg")
    compare(setup, LARGE)
    special_values()
    threads()
