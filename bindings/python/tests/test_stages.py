"""Aggregates, neighbours and slices anywhere in a formula of evaluate()."""

import dask.array as da
import numpy as np
import pytest
import rpnjit

RNG = np.random.default_rng(0)
DATA = {"x": RNG.normal(1e6, 1, 300), "w": RNG.uniform(0, 1, 300), "u": RNG.normal(size=(7, 9)),
        "i": RNG.integers(-5, 5, (7, 9)).astype(np.int16), "n": 2,
        "s": RNG.normal(size=50).astype(np.float32), "z": RNG.normal(size=9) * (1 + 2j)}
NUMPY = {**{name: getattr(np, name) for name in "sum mean std min max prod any all cumsum".split()},
         "sqrt": np.sqrt, "count": np.count_nonzero}
FORMULAS = [
    "(x - mean(x)) / std(x)", "sqrt(sum(w * x**2) / sum(w))", "mean(i)", "std(z)", "s - mean(s)",
    "u - mean(u, axis=0)", "u / std(u, axis=1, keepdims=True)", "sum(i, 1, keepdims=True)",
    "max(u - min(u, axis=-1, keepdims=True))", "std(i, axis=(0, 1), keepdims=True)",
    "count(i > 0, axis=0)", "any(i > 3, axis=1) & ~all(i, axis=1)", "cumsum(i, axis=1) / prod(n)",
    "u[2:, 1:-1] - 2*u[1:-1, 1:-1] + u[:-2, 1:-1]", "u[n, ::-1] + u[..., :n+1][0, -1]",
    "(w * 2)[1:] - w[:-1]", "w[:3, None] * w[None, :4]", "sum(u[1:] * mean(u[0]))", "w[0]",
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_values_dtypes_and_shapes_are_numpys(formula):
    expected = np.asarray(eval(formula, NUMPY, DATA))
    for _ in range(2):
        actual = rpnjit.evaluate(formula, DATA)
        assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
        np.testing.assert_allclose(actual * 1.0, expected * 1.0, 1e-6, 1e-6)


@pytest.mark.parametrize("formula", [FORMULAS[i] for i in (0, 1, 6, 11, 13)])
def test_dask_stays_lazy(formula):
    lazy = {name: da.from_array(value, 4) if np.ndim(value) else value
            for name, value in DATA.items()}
    result = rpnjit.evaluate(formula, lazy)
    assert isinstance(result, da.Array)
    np.testing.assert_allclose(result.compute() * 1.0, eval(formula, NUMPY, DATA) * 1.0, 1e-6, 1e-6)


def test_shift_and_row():
    a = np.array([[1, 2], [4, 8], [9, 18]])
    np.testing.assert_equal(rpnjit.evaluate("a - shift(a, 1)")[:, 1], [np.nan, 6, 10])
    np.testing.assert_equal(rpnjit.evaluate("shift(a, k, axis=1)", {"a": a, "k": -1})[0],
                            [2, np.nan])
    assert rpnjit.evaluate("a * row()").tolist() == [[0, 0], [4, 8], [18, 36]]
    assert rpnjit.evaluate("a[0] + sum(row())").tolist() == [2, 3]


def test_out_may_overlap_a_slice_and_a_result_is_never_a_view():
    v = np.arange(5.0) ** 2
    assert not np.shares_memory(rpnjit.evaluate("v[1:]"), v)
    rpnjit.evaluate("v[1:] - v[:-1]", out=v[1:])
    assert v.tolist() == [0, 1, 3, 5, 7]


@pytest.mark.parametrize("formula, message", [
    ("1 + std(w, ddof=1)", r"1:5: error: write std\(x\), or add axis="),
    ("1 + std(w, x)", "1:12: error: std takes one array"),
    ("w[len(w) - 1]", "1:3: error: an index may have"),
    ("mean(w) + std(w ^ 2)", "1:15: error: '\\^' is exclusive or"),
])
def test_errors_point_into_the_formula(formula, message):
    with pytest.raises(rpnjit.Error, match=message):
        rpnjit.evaluate(formula, DATA)


def test_row_alone_counts_the_rows_that_the_indices_leave():
    x = np.arange(10.0) + 1
    assert rpnjit.evaluate("sum(x[:3] * (row() - mean(row())))", {"x": x}) == 2
    assert rpnjit.evaluate("cumsum(row()) + 0 * x[:3]", {"x": x}).tolist() == [0, 1, 3]
    assert rpnjit.evaluate("sum(row()) + x - x[0]", {"x": x})[0] == 45
