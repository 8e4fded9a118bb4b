"""Single precision, against NumPy and numexpr."""

import dask.array as da
import numexpr
import numpy as np
import pytest
import rpnjit

pytestmark = pytest.mark.filterwarnings("error")
X, Y = np.random.default_rng(1).uniform(0.1, 4, (2, 1003)).astype("f4")
NAMES = {"x": X, "y": Y, "z": X + Y, "d": Y / np.float64(3), "n": np.arange(1003, dtype="i4"),
         "h": np.arange(1003, dtype="i2"), "s": np.float32(0.1), "k": 0.1}


def by_numpy(text, names=NAMES):
    return eval(text, vars(np).copy(), names)


@pytest.mark.parametrize("text", [
    "x + y == z", "x * y + z", "(x + y) * (x - y) / z", "sqrt(x * y) + z", "x * 3 + 1",
    "x ** 2 + y", "x * s + y", "where(x > y, x * y, -z) + x", "x * y + d", "x * h + y",
    "abs(x - y) * z"])
def test_the_bits_are_those_of_numpy_and_numexpr(text):
    got, wanted = rpnjit.evaluate(text, NAMES), by_numpy(text)
    assert got.dtype == wanted.dtype
    np.testing.assert_array_equal(got, wanted)
    np.testing.assert_array_equal(got, numexpr.evaluate(text, NAMES))


@pytest.mark.parametrize("text", [
    "x * 0.1 + y", "x * k + y", "x * (k + 1) + y", "x * n + y", "x * y + n", "fmod(x * y, 0.3)",
    "minimum(x * y, 2.7) * z", "where(n > 9, x, 0.1) * y", "s * h + x"])
def test_where_the_two_differ_they_are_numpys(text):
    got, wanted = rpnjit.evaluate(text, NAMES), by_numpy(text)
    assert got.dtype == wanted.dtype
    np.testing.assert_array_equal(got, wanted)


@pytest.mark.parametrize("function", "exp log sin cos tan tanh arctan log10 expm1".split())
def test_functions_are_within_two_units(function):
    got = rpnjit.evaluate(f"{function}(x)", NAMES)
    np.testing.assert_array_max_ulp(got, getattr(np, function)(X.astype("f8")).astype("f4"), 2)


@pytest.mark.parametrize("wrap", [np.float32, lambda value: np.array(value, "f4")])
def test_scalars_are_single_too(wrap):
    names = {"x": wrap(0.1), "y": wrap(0.2), "z": wrap(0.3)}
    assert rpnjit.evaluate("x + y == z", names)
    product = rpnjit.evaluate("x * 3 + y", names)
    assert (product, product.dtype) == (np.float32(0.1) * np.float32(3) + np.float32(0.2), "f4")


def test_a_scalar_that_float32_cannot_stand_for_is_not_rounded():
    x = np.array([0.1, 1e30, 1e-30], "f4")
    assert rpnjit.evaluate("x == k", {"x": x, "k": 0.1})[0]
    assert not rpnjit.evaluate("x == k", {"x": x, "k": np.float64(0.1)})[0]
    for text in ("x * k", "x * 1e-50"):
        assert rpnjit.evaluate(text, {"x": x, "k": 1e-50})[1] == pytest.approx(1e-20, abs=1e-26)
    for text in ("x * k", "x * 1e50"):
        assert rpnjit.evaluate(text, {"x": x, "k": 1e50})[2] == pytest.approx(1e20)


def test_a_sum_is_rounded_once():
    x = np.full((3000, 101), 0.1, "f4")[:, :100]
    total = rpnjit.evaluate("sum(x)")
    assert (total, total.dtype) == (np.float32(x.sum(dtype="f8")), "f4")


def test_dask_arrays():
    lazy = rpnjit.evaluate("x * s + y", {**NAMES, "x": da.from_array(X, chunks=300)})
    assert lazy.dtype == "f4"
    np.testing.assert_array_equal(lazy.compute(), by_numpy("x * s + y"))


@pytest.mark.parametrize("engine", ["interp", "jit"])
def test_a_program(engine):
    for f in (rpnjit.compile("in x: float32, y: float32; x * y + x", engine=engine),
              rpnjit.compile("x * y + x", precision=32, engine=engine)):
        for x in (X, X.astype("f8"), X.astype(">f4")):
            assert f(x, Y).dtype == "f4"
            np.testing.assert_array_equal(f(x, Y), X * Y + X)
        for x in (X[0], float(X[0])):
            assert type(f(x, Y[0])) is np.float32 and f(x, y=Y[0]) == X[0] * Y[0] + X[0]
        np.testing.assert_array_equal(f(X, 2, out=np.empty(len(X))), X * np.float32(2) + X)


def test_a_program_that_takes_float32_chooses_the_types_of_its_results():
    assert rpnjit.compile("in x: float32; float(x) / 3")(X).dtype == "f8"
    assert rpnjit.compile("x / 3")(X).dtype == "f4"


@pytest.mark.parametrize("value", [2**24 + 1, np.array([1, 2**24 + 1], "i4"), 2**70 + 2**40])
def test_a_whole_number_that_float32_rounds_gives_a_warning(value):
    f = rpnjit.compile("in id: float32; id")
    with pytest.warns(rpnjit.ProgramWarning, match=f"rounds it to ({2**24}|{2**70});"):
        f(value)
    assert f(2**24) == 2**24 and f(2**70) == 2**70
