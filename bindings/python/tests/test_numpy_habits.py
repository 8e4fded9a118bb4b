"""What evaluate() takes from NumPy beyond numexpr's first dialect."""

import itertools
import math
import pickle

import numpy as np
import pytest
import rpnjit

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
X = np.array([-2.5, -0.75, 0, 0.5, 1.5, 2.5, np.nan])


def assert_as_numpy(text, **names):
    got, wanted = rpnjit.evaluate(text, names), eval(text, {**vars(np), "np": np}, names)
    assert got.dtype == wanted.dtype, text
    (np.testing.assert_allclose if got.dtype.kind in "fc" else np.testing.assert_array_equal)(
        got, wanted, err_msg=text)


@pytest.mark.parametrize("op", ["%", "//", "^", "<<", ">>"])
@pytest.mark.parametrize("dtype", ["i4", "i8"])
def test_integers_of_any_sign(op, dtype):
    numbers = np.array([np.iinfo(dtype).min, -64, -7, -2, -1, 0, 1, 2, 7, 33, 64], dtype)
    assert_as_numpy(f"a {op} b", a=numbers[:, None], b=numbers)
    assert_as_numpy(f"a {op} 2", a=numbers)


@pytest.mark.parametrize("op", ["+", "*", "/", "^", "%", "//", "**", "<<"])
def test_booleans(op):
    assert_as_numpy(f"a {op} b", a=np.array([[False], [True]]), b=np.array([False, True]))


@pytest.mark.parametrize("text", [
    "x // 0.5", "min(x)", "max(x)", "clip(x, -1, 1)", "np.clip(x, 0, np.pi)", "pi * x + e",
    "where(x > 0, x, nan)", "np.where(np.isnan(x), -np.inf, np.sin(x))", "round(x)",
    "round(x / 7, 2)", "round(i * 25, -2)", "round(i)", "rint(i)", "fmin(x, 1)", "fmax(i, 1)",
    "signbit(x)", "cbrt(x)", "exp2(i)", "degrees(x)", "heaviside(x, 0.25)", "nextafter(x, 9)",
    "mod(x, -2)", "np.power(i, 2)", "np.mean(i) + x", "(x + 1j).imag", "angle(x + 1j)",
    "clip(i, 0, 2)", "cbrt(f)", "clip(f, 0, 1.5)", "float32(x)", "x * len(x)", "dot(i, i) + x",
    "sqrt(1 - (i + 0j))", "np.square(i)", "mod(i, 0)", "interp(x, i, i * i)",
    "interp(x, [0, 1], [5, 7])"])
def test_functions_and_constants(text):
    assert_as_numpy(text, x=X, i=np.arange(-3, 4), f=np.float32([1, 8]))


@pytest.mark.parametrize("text, wanted", [
    ("erf(x)", math.erf(0.5)), ("gamma(x)", math.gamma(0.5)), ("log(x, 2)", -1), ("int(x * 5)", 2),
    ("fma(x, x, 1)", 1.25), ("besselj(0, x * 0)", 1), ("asin(x)", math.pi / 6), ("ln(x * 2)", 0),
    ("max(x, x * 3)", 1.5), ("idiv(int(x * 14), 2)", 3), ("heaviside(x - x)", 0.5)])
def test_our_own_built_ins(text, wanted):
    np.testing.assert_allclose(rpnjit.evaluate(text, {"x": np.array([0.5])}), [wanted])


def test_a_variable_comes_before_a_constant():
    assert rpnjit.evaluate("e + np.e", {"e": 1}) == 1 + math.e


def test_an_unknown_name_is_a_key_error_with_a_place():
    speed = 1
    for names in (None, {"speed": speed}):
        with pytest.raises(KeyError, match=r"(?s)1:5: .*'sped'; did you mean 'speed'.*\^") as info:
            rpnjit.evaluate("2 * sped", names)
        copy = pickle.loads(pickle.dumps(info.value))
        assert isinstance(copy, rpnjit.Error) and (copy.args[0], copy.column) == ("sped", 5)


@pytest.mark.parametrize("dtype", ["i2", "i8", "f4", "f8"])
def test_a_narrow_result_goes_into_a_wide_out(dtype):
    a, out = np.array([100, -3], "i1"), np.zeros(2, dtype)
    assert list(rpnjit.evaluate("a * a", {"a": a}, out=out)) == [10000, 9]
    with pytest.raises(rpnjit.Error, match="does not fit"):
        rpnjit.evaluate("a * a * a", {"a": a}, out=np.zeros(2, "i2"))


@pytest.mark.parametrize("text", [
    *(f"u {op} v" for op in "+ - * / // % & | ^ < >= == << >>".split()), "u", "~u", "u ** 3",
    "u * 1.0", "sqrt(u)", "u + i", "u >> 7", "u % 10", "u * 0x9E3779B97F4A7C15", "maximum(u, v)",
    "minimum(u, v)", "where(u > 5, u, v)", "max(u)", "min(u)", "sum(u)", "mean(u)", "u > big"])
def test_uint64_beyond_int64_is_numpys(text):
    ends = [n + step for n, step in itertools.product([2, 2**53, 2**63, 2**64 - 2], [-2, -1, 0, 1])]
    u = np.array(ends, "u8")
    assert_as_numpy(text, u=u[:, None], v=u, i=np.array([-1]), big=2**63 + 1)
