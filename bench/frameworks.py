"""The everyday array work beside JAX and Polars, each on one thread and on data that it holds."""

import operator
import os
from functools import partial
from typing import Any

import numpy as np
import rpnjit

from .arrays import IN_CACHE, LARGE, Timing, compiled, mean_speedup, seconds_per_call
from .harness import Setup, print_table
from .loops import Action
from .workloads import GROUPS, Workload, workloads

POLARS_METHODS = """sqrt exp log log1p log10 sin cos tan tanh sinh cosh arcsin arccos arctan arcsinh
    arctanh abs floor ceil sum min max mean""".split()


def in_jax(workload: Workload) -> Action:
    # Both libraries size their pools of threads as they start.
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        import jax

        jax.config.update("jax_enable_x64", True)
        inputs = {name: jax.numpy.asarray(value) if isinstance(value, np.ndarray) else value
                  for name, value in workload.inputs.items()}
    finally:
        os.sched_setaffinity(0, cores)
    function = jax.jit(lambda names: eval(workload.formula, dict(vars(jax.numpy)), names))
    return lambda: function(inputs).block_until_ready()


def in_polars(workload: Workload) -> Action | None:
    """None unless the inputs are real columns and scalars, and Polars has the functions."""
    os.environ["POLARS_MAX_THREADS"] = "1"
    import polars as pl

    columns = {name: value for name, value in workload.inputs.items() if np.ndim(value) != 0}
    if any(value.ndim != 1 or value.dtype.kind == "c" for value in columns.values()):
        return None
    names: dict[str, Any] = {
        **{name: operator.methodcaller(name) for name in POLARS_METHODS},
        "prod": operator.methodcaller("product"), "isnan": operator.methodcaller("is_nan"),
        "log2": operator.methodcaller("log", 2), "arctan2": pl.arctan2,
        "minimum": pl.min_horizontal, "maximum": pl.max_horizontal,
        "where": lambda condition, a, b: pl.when(condition).then(a).otherwise(b),
        **workload.inputs, **{name: pl.col(name) for name in columns}}
    try:
        select = partial(pl.DataFrame(columns).select, eval(workload.formula, names))
        select()
    except (AttributeError, NameError, TypeError, pl.exceptions.PolarsError):
        return None
    return lambda: select().to_series()


def measure(workload: Workload, peer: str, rows: int) -> Timing | None:
    """None if the peer cannot do the work, or has other rules for its dtypes or NaN."""
    ours, theirs = compiled(workload), (in_jax if peer == "JAX" else in_polars)(workload)
    tolerance = 1e-4 if ours().dtype == np.float32 else 1e-10
    if theirs is None or not np.allclose(np.asarray(theirs()), ours(), tolerance, tolerance, True):
        return None
    return Timing(workload.group, workload.name,
                  seconds_per_call({"RPN": ours, peer: theirs}, rows))


def run(setup: Setup) -> None:
    rpnjit.set_num_threads(1)
    columns = {}
    for peer in ("JAX", "Polars"):
        for rows in (IN_CACHE, LARGE):
            timings = [timing for workload in workloads(rows)
                       if (timing := measure(workload, peer, rows))]
            columns[f"{peer}, {rows:,}"] = [
                *(mean_speedup([each for each in timings if each.group == group], peer)
                  for group in GROUPS),
                mean_speedup(timings, peer), min(each.speedup(peer) for each in timings),
                f"{sum(each.speedup(peer) < 1 for each in timings)} of {len(timings)}"]
    print_table(["RPN is as fast by", *columns],
                zip([*GROUPS, "all", "worst", "lost"], *columns.values()))
