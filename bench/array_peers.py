"""The workloads in JAX and in Polars, each on data that it already holds, and on one thread."""

import operator
import os
from functools import partial
from typing import Any

import numpy as np

from .loops import Action
from .workloads import Workload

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
    except (NameError, TypeError, pl.exceptions.PolarsError):
        return None
    return lambda: select().to_series()
