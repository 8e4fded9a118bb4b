import os
import signal
import time

import dask
import dask.array as da
import distributed
import numpy as np
import pandas as pd
import pytest
import rpnjit


def test_dask_arrays_stay_lazy():
    x = da.arange(12, chunks=5, dtype="f4")
    y = np.arange(3, dtype="f4")[:, None]
    results = rpnjit.compile("out s = x + y * k; out big = x > 5;")(x=x, y=y, k=2)
    assert isinstance(results.s, da.Array) and (results.s.dtype, results.big.dtype) == ("f4", "i8")
    np.testing.assert_array_equal(results.s.compute(), np.arange(12) + 2 * y)
    assert rpnjit.evaluate("sum(x * 2)").compute() == 132


def forbid_computing():
    return dask.config.set(scheduler=lambda *args, **kwargs: pytest.fail("it has computed"))


FORMULAS = ["x * 2", "(x - mean(x)) / std(x)", "max(x) - min(x * x)", "sum(x > 3) + x"]


@pytest.mark.parametrize("text", FORMULAS)
def test_unknown_lengths_stay_lazy(text):
    whole = np.arange(20.0) - 8
    x = da.from_array(whole, 5)
    x = x[x > 0]  # Its first block is empty.
    with forbid_computing():
        results = rpnjit.compile(text)(x), rpnjit.evaluate(text)
    for result in results:
        np.testing.assert_allclose(result.compute(), rpnjit.compile(text)(whole[whole > 0]))


def test_blocks_of_unknown_length_must_match():
    x = da.arange(4, chunks=4)
    with pytest.raises(ValueError, match="do not match"):
        rpnjit.compile("a + b")(x[x > 0], x[x > 2]).compute()


@pytest.mark.parametrize("text", FORMULAS)
def test_series_stay_lazy(text):
    frame = pd.DataFrame({"x": pd.array(range(9), "Int64")}, index=range(10, 19))
    lazy = pytest.importorskip("dask.dataframe").from_pandas(frame, npartitions=3)
    with forbid_computing():
        results = rpnjit.compile(text)(lazy), rpnjit.evaluate(text, {"x": lazy.x})
    for result in dask.compute(*results):
        np.testing.assert_allclose(result, rpnjit.compile(text)(frame))
        assert np.ndim(result) == 0 or result.index.equals(frame.index)


def test_aggregates_with_broadcasting_tables_and_derivatives():
    f = rpnjit.compile("in k; in x; in y; in ys: float[]; sum((k * x - y * ys[1])^2)", grad="k")
    x, y = np.arange(6.0), np.arange(3)[:, None]
    got = dask.compute(*f(2, da.from_array(x, 4), y, [0, 5]))
    assert got == f(2, x, y, [0, 5])
    with pytest.raises(rpnjit.Error, match="one number for all"):
        f(da.from_array(x), x, 1, [0, 5])
    with pytest.raises(rpnjit.Error, match="overflow"):
        rpnjit.compile("in n: int; sum(n)")(da.full(2, 2**62, chunks=1)).compute()


def test_a_cluster_survives_a_worker_killed_in_mid_run():
    slow = rpnjit.compile("var s = x; for i in 0..3000000 { s = s / 2 + x / 2; } s")
    centred = rpnjit.compile("x - mean(x)")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                                  dashboard_address=None) as cluster:
        with distributed.Client(cluster) as client:
            victim = min(client.run(os.getpid).values())
            result = slow(da.arange(4000.0, chunks=50)).persist()
            later = centred(result).persist()
            parts = distributed.futures_of(result)
            while not any(part.done() for part in parts):
                time.sleep(0.01)
            os.kill(victim, signal.SIGKILL)
            assert not all(part.done() for part in parts)
            np.testing.assert_array_equal(result.compute(), np.arange(4000.0))
            np.testing.assert_array_equal(later.compute(), np.arange(4000.0) - 1999.5)
            misses = client.run(lambda: rpnjit._settings.build.cache_info().misses,
                                on_error="ignore")
            assert max(misses.values()) == 2
