import os
import signal
import time

import dask.array as da
import distributed
import numpy as np
import rpnjit


def test_dask_arrays_stay_lazy():
    x = da.arange(12, chunks=5, dtype="f4")
    y = np.arange(3, dtype="f4")[:, None]
    results = rpnjit.compile("out s = x + y * k; out big = x > 5;")(x=x, y=y, k=2)
    assert isinstance(results.s, da.Array) and (results.s.dtype, results.big.dtype) == ("f4", "i8")
    np.testing.assert_array_equal(results.s.compute(), np.arange(12) + 2 * y)
    assert rpnjit.evaluate("sum(x * 2)").compute() == 132


def test_a_cluster_survives_a_worker_killed_in_mid_run():
    slow = rpnjit.compile("var s = x; for i in 0..3000000 { s = s / 2 + x / 2; } s")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                                  dashboard_address=None) as cluster:
        with distributed.Client(cluster) as client:
            victim = min(client.run(os.getpid).values())
            result = slow(da.arange(4000.0, chunks=50)).persist()
            parts = distributed.futures_of(result)
            while not any(part.done() for part in parts):
                time.sleep(0.01)
            os.kill(victim, signal.SIGKILL)
            assert not all(part.done() for part in parts)
            np.testing.assert_array_equal(result.compute(), np.arange(4000.0))
            misses = client.run(lambda: rpnjit._program.build.cache_info().misses,
                                on_error="ignore")
            assert max(misses.values()) == 1
