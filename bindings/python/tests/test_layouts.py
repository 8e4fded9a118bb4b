"""Broadcasting, strides and axes, against NumPy."""

import itertools
import math
import tracemalloc

import numpy as np
import pytest
import rpnjit

RANDOM = np.random.default_rng(3)
SHAPES = [(5000,), (1000, 3), (3, 1000), (70, 70), (300, 17), (2, 40_000), (9, 20, 31),
          (4, 3, 2, 5), (700, 600)]


def layouts(shape):
    """Arrays that broadcast to the shape."""
    yield RANDOM.uniform(1, 2, shape)
    yield RANDOM.uniform(1, 2, shape[::-1]).T
    yield RANDOM.uniform(1, 2, [2 * n for n in shape])[(slice(None, None, -2),) * len(shape)]
    yield RANDOM.uniform(1, 2, (*shape, 3))[..., 1]
    for axis in range(len(shape)):
        yield RANDOM.uniform(1, 2, [n if i == axis else 1 for i, n in enumerate(shape)])
    yield 1.25


@pytest.fixture(params=[1, 3], autouse=True)
def threads(request):
    before = rpnjit.set_num_threads(request.param)
    yield
    rpnjit.set_num_threads(before)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_pair_of_layouts(shape):
    f = rpnjit.compile("sqrt(x) / 3 - 1 / (y + x * 0.5) + 7 / y", engine="jit")
    for x, y in itertools.product(layouts(shape), repeat=2):
        np.testing.assert_array_equal(f(x, y), np.sqrt(x) / 3 - 1 / (y + x * 0.5) + 7 / y)


@pytest.mark.parametrize("shape", SHAPES)
def test_in_place(shape):
    f = rpnjit.compile("x * 2 + y", engine="jit")
    for x, y in itertools.product(itertools.islice(layouts(shape), 4), layouts(shape)):
        expected = x * 2 + y
        np.testing.assert_array_equal(f(x, y, out=x), expected)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("reduction", ["sum", "prod", "min", "max"])
def test_reductions_along_any_axes(shape, reduction):
    choices = [None, -1, *range(len(shape)), *itertools.combinations(range(len(shape)), 2)]
    for x, axis in itertools.product(itertools.islice(layouts(shape), 4), choices):
        y = RANDOM.uniform(1, 2, shape[-1])
        expected = getattr(np, reduction)(1 + (np.sqrt(y) - x) / 1e4, axis=axis)
        actual = rpnjit.evaluate(f"{reduction}(1 + (sqrt(y) - x) / 1e4, axis={axis})")
        assert actual.shape == np.shape(expected)
        np.testing.assert_allclose(actual, expected, rtol=1e-11)


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", "i2", "u4", "i8", "f4", "c8", "c16"])
@pytest.mark.parametrize("reduction", ["sum", "prod", "max"])
def test_reductions_have_the_dtype_of_numpy(dtype, reduction):
    x = RANDOM.integers(1, 3, (40, 30)).astype(dtype)
    if x.dtype.kind != "c" or reduction != "max":
        for axis in (0, 1):
            expected = getattr(np, reduction)(x, axis=axis)
            actual = rpnjit.evaluate(f"{reduction}(x, axis={axis})", {"x": x})
            assert actual.dtype == expected.dtype
            np.testing.assert_array_equal(actual, expected)


def test_empty_and_bad_axes():
    data = {"x": np.ones((3, 0))}
    assert rpnjit.evaluate("sum(x, axis=1)", data).tolist() == [0, 0, 0]
    assert rpnjit.evaluate("prod(x, axis=1)", data).tolist() == [1, 1, 1]
    assert rpnjit.evaluate("max(x, axis=0)", data).shape == (0,)
    with pytest.raises(ValueError, match="no rows"):
        rpnjit.evaluate("max(x, axis=1)", data)
    with pytest.raises(IndexError, match="axis 2"):
        rpnjit.evaluate("sum(x, axis=2)", data)


@pytest.mark.parametrize("axis", [0, 1])
def test_sums_are_at_least_as_accurate_as_pairwise_ones(axis):
    x = RANDOM.uniform(0, 1, (20, 50_000))
    exact = np.array([math.fsum(row) for row in x])
    actual = rpnjit.evaluate(f"sum(x, axis={axis})", {"x": x if axis else x.T.copy()})
    assert abs(actual - exact).sum() <= abs(x.sum(axis=1) - exact).sum()


def test_sums_of_equal_numbers_are_too():
    ours = theirs = 0
    for number in RANDOM.uniform(1, 2, 200):
        x = np.full(100_000, number)
        ours += abs(rpnjit.evaluate("sum(x)", {"x": x}) - number * len(x))
        theirs += abs(x.sum() - number * len(x))
    assert ours <= theirs


def test_out_cannot_be_float16():
    with pytest.raises(TypeError, match="out cannot be float16"):
        rpnjit.evaluate("x + 1", {"x": np.ones(3)}, out=np.ones(3, "f2"))


def test_a_product_does_not_overflow_on_the_way():
    x = np.tile([2.0**900, 2.0**-1070, 2.0**170, 1], 100_000)
    assert rpnjit.evaluate("prod(x)", {"x": x}) == 1


@pytest.mark.parametrize("text", ["max(x * x)", "prod(x + 1)", "sum(x * x, axis=0)"])
def test_a_reduction_makes_no_array_of_the_elements(text):
    x = np.zeros((10_000, 100))
    tracemalloc.start()
    rpnjit.evaluate(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10


def test_repeated_calls_follow_their_arguments():
    for _ in range(3):
        for x in (np.ones(3), np.ones(3, "f4"), np.ones((), "f8"), np.ones(3, ">f8"), 1, [1, 1]):
            result = rpnjit.evaluate("x * 3", {"x": x})
            assert result.shape == np.shape(x) and (result == 3).all()
            assert result.dtype.name == np.asarray(x).dtype.name
        assert rpnjit.evaluate("x ** x", {"x": np.array([3])}) == 27
        with pytest.raises(rpnjit.Error, match="negative"):
            rpnjit.evaluate("x ** x", {"x": np.array([-3])})
