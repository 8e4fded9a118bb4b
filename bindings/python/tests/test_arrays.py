"""Array parameters and results, and programs that span rows."""

import dask.array as da
import numpy as np
import pytest
import rpnjit

RNG = np.random.default_rng(0)
X, W = RNG.normal(1e6, 1, 5000), RNG.uniform(0, 1, 5000)


@pytest.mark.parametrize("given", [[1, 2, 6], (1.0, 2.0, 6.0), np.float32([1, 2, 6]),
                                   np.array([1.0, 0, 2, 0, 6])[::2], np.array([1, 2, 6], ">i2")])
def test_an_array_parameter_takes_any_sequence(given):
    assert rpnjit.compile("in xs: float[]; mean(xs)")(given) == 3


@pytest.mark.parametrize("given, message", [(1.5, "needs one dimension, not 0"),
                                            (np.ones((2, 2)), "needs one dimension, not 2"),
                                            ([1.5], "holds int64, but the call gives float64")])
def test_what_an_array_parameter_refuses(given, message):
    with pytest.raises(TypeError, match=message):
        rpnjit.compile("in n: int[]; n[0]")(given)


@pytest.mark.parametrize("engine", ["interp", "quick", "jit"])
def test_interp_has_numpys_values(engine):
    xs, ys = np.sort(RNG.uniform(0, 1, 200)), RNG.normal(size=200)
    x = np.concatenate([RNG.uniform(-0.1, 1.1, 1000), xs, [np.nan, np.inf, -np.inf]])
    f = rpnjit.compile("interp(x, xs, ys)", "x, xs:float[], ys:float[]", engine=engine)
    np.testing.assert_allclose(f(x, xs, ys), np.interp(x, xs, ys), 1e-14, 1e-15)


def test_an_array_parameter_is_not_cut_into_blocks():
    f = rpnjit.compile("in i: int, xs: float[]; xs[i]")
    assert f(da.arange(3, chunks=2), [5, 6, 7]).compute().tolist() == [5, 6, 7]


def test_a_jacobian_is_a_matrix():
    f = rpnjit.compile("in y: float[], k; out dy = [y[1], -k * y[0], 1];").grad()
    dy, by_y, by_k = f([1, 2], 3)
    assert dy.tolist() == [2, -3, 1] and by_k.tolist() == [0, -1, 0]
    assert by_y.tolist() == [[0, 1], [-3, 0], [0, 0]]
    hessian = rpnjit.compile("in x: float[]; x[0]^3 * x[1]").grad().grad()([2, 5])[-1]
    assert hessian.tolist() == [[60, 12], [12, 0]]


def test_results_of_aggregates_alone_are_numbers():
    loss = rpnjit.compile("sum((a * w + b - x)^2)", grad="a, b")
    result, by_a, by_b = loss(a=2, b=1e6, w=W, x=X)
    residuals = 2 * W + 1e6 - X
    assert type(result) is float
    np.testing.assert_allclose([result, by_a, by_b], [residuals @ residuals, 2 * residuals @ W,
                                                      2 * residuals.sum()], 1e-12)
    scaled = rpnjit.compile("k * mean(x)")
    assert scaled(2, np.arange(3.0)) == 2 and scaled(np.ones(3), np.arange(3.0)).shape == (3,)
    assert rpnjit.compile("out n = count(x); out a = all(x);")(np.zeros(0)) == (0, 1)


def test_blocks_of_dask_have_no_order():
    with pytest.raises(TypeError, match="order of the rows"):
        rpnjit.compile("x - shift(x, 1)")(da.arange(4.0, chunks=2))


def test_reduce():
    f = rpnjit.compile("in n: int; out twice = 2 * n; out half = n / 2;")
    n = np.arange(6).reshape(2, 3)
    assert f.reduce("sum", n) == (30, 7.5) and f.reduce("mean", n=n) == (5, 1.25)
    assert f.reduce("max", n, axis=0).twice.tolist() == [6, 8, 10]
    assert rpnjit.compile("cumsum(x)").reduce("prod", np.ones(4)) == 24
    with pytest.raises(ValueError, match="must be one of"):
        f.reduce("median", n)
