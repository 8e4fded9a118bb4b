"""rpnjit.numexpr beside numexpr itself, where its own suite does not look."""

import itertools
import subprocess
import sys

import numexpr
import numpy as np
import pytest
import rpnjit.numexpr as ne

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
needs_current = pytest.mark.skipif(
    tuple(map(int, numexpr.__version__.split(".")[:2])) < (2, 14), reason="needs numexpr 2.14")
INPUTS = {
    "?": [True, False, True, False], "u1": [200, 0, 3, 1], "i4": [-7, 0, 2, -1],
    "u4": [7, 0, 2, 1], "i8": [-5, 3, 0, 1], "f4": [1.5, -2.5, 0, np.nan],
    "f8": [0.3, -2.5, np.inf, 7], "c16": [0.5 + 1j, -2 - 0.25j, 1e-3j, 3]}
UNARY = [f"{name}(a)" for name in """copy ones_like sqrt sin tan arctan arcsinh cosh log log2 log1p
    exp expm1 abs floor ceil trunc round sign real imag conj isnan isinf isfinite signbit sum prod
    min max""".split()] + """-a +a ~a a.real a*2 a*2.0 a/3 a/3.0 a**2 a**3.0 a**-1 a**-2.0 a**0
    a**0.5 a**2.5 a**1.3 2**a a%3 a//-2 a<<33 a+sqrt(2) a+abs(-2) a*2**31 where(1,a,0.5)""".split()
BINARY = [f"a {op} b" for op in "+ - * / // % & | ^ << >> < == >=".split()] + [
    f"{name}(a, b)" for name in "fmod arctan2 hypot copysign nextafter maximum minimum".split()
] + ["where(a, b, 1)", "where(a == a, a, b)"]


def outcome(function, *args, **kwargs):
    try:
        return function(*args, **kwargs)
    except Exception as error:
        return type(error)


def assert_alike(text, names, **options):
    wanted, got = (outcome(module.evaluate, text, names, **options) for module in (numexpr, ne))
    case = f"{text} {names} {options}"
    if wanted is SystemError:  # numexpr 2.14 fails so on the least or greatest of ints.
        wanted = np.asarray(eval(text, vars(np), names), got.dtype)
    if isinstance(wanted, type) or isinstance(got, type):
        assert isinstance(wanted, type) and isinstance(got, type), (case, wanted, got)
        assert issubclass(got, wanted), case
        return
    assert (got.dtype, got.shape) == (wanted.dtype, wanted.shape), case
    is_known = np.isfinite(wanted) | (wanted.dtype.kind != "c")
    np.testing.assert_allclose(got[is_known], wanted[is_known], err_msg=case,
                               rtol=1e-6 if wanted.dtype == "f4" else 1e-12, atol=1e-15)


@needs_current
@pytest.mark.parametrize("text", UNARY)
def test_one_input_of_each_dtype(text):
    for (dtype, values), optimization in itertools.product(INPUTS.items(), ["aggressive", "none"]):
        if (text, dtype) != ("2**a", "u1"):  # numexpr does not define an int power that overflows.
            assert_alike(text, {"a": np.array(values, dtype)}, optimization=optimization)


@needs_current
@pytest.mark.parametrize("text", BINARY)
def test_two_inputs_of_each_dtype(text):
    arrays = [np.array(values, dtype) for dtype, values in INPUTS.items()]
    for a, b in itertools.product(arrays, [each[::-1] for each in arrays] + [2, 0.5, np.int32(3)]):
        assert_alike(text, {"a": a, "b": b})


@needs_current
@pytest.mark.parametrize("text", [
    "sum(m, axis=1)", "prod(m, 0)", "min(m, axis=None)", "sum(m, axis=2)", "sum(m, axis=-1)",
    "sum(m) + 1", "sum(m[0])", "sum(none)", "m.T", "m +", " m", "f(m)", "sin", "sin(m, m)", "q",
    "m and m", "0 < m < 1", "(m, m)", "None", "m / 0.0", "1 / 0", "2**40", "1 < 2", "things",
    "m + np.pi", "__builtins__", "half * 2", "huge + 1", "list * 2", "swapped + 1"])
def test_odd_texts_and_inputs(text):
    assert_alike(text, {"m": np.arange(6.0).reshape(2, 3), "none": np.zeros(0), "list": [1, 2],
                        "things": np.array([None]), "half": np.ones(2, "f2"),
                        "huge": np.array([2**63 + 5], "u8"), "swapped": np.ones(2, ">i4")})


@needs_current
@pytest.mark.parametrize("casting", ["no", "equiv", "safe", "same_kind", "unsafe", "any"])
def test_casting(casting):
    for source, target in itertools.product(["u1", "u8", "f8", ">f8"], [None, "i1", "f4", "f8"]):
        results = [outcome(module.evaluate, "a + 1", {"a": np.array([1, 200], source)},
                           out=target and np.zeros(2, target), casting=casting)
                   for module in (numexpr, ne)]
        np.testing.assert_equal(*results)


@pytest.mark.parametrize("order", "KCFA")
def test_order(order):
    for a in (np.ones((2, 3)), np.ones((2, 3), order="F")):
        for _ in range(2):
            assert ne.evaluate("a * 2", order=order).strides == numexpr.evaluate(
                "a * 2", order=order).strides


def test_the_least_int_divides_without_a_crash():
    a = np.array([-2**63])
    assert (ne.evaluate("a // -1"), ne.evaluate("a % -1")) == (a, 0)


def test_strings_are_refused_with_a_remedy():
    for text in ("a == b'x'", "s", "contains(s, s)"):
        with pytest.raises(NotImplementedError, match="strings; compare them with NumPy"):
            ne.evaluate(text, {"a": 1, "s": np.array([b"x"])})


@pytest.mark.parametrize("text", ["(1).__class__", "[x for x in (1,)]", "(lambda: 1)()"])
def test_no_text_is_run(text):
    with pytest.raises((TypeError, AttributeError)):
        ne.evaluate(text, sanitize=False)


@pytest.mark.parametrize("imports", ["rpnjit.numexpr.use_in_pandas(); import pandas",
                                     "import pandas; rpnjit.numexpr.use_in_pandas()"])
def test_pandas_uses_it_even_without_numexpr(imports):
    subprocess.run([sys.executable, "-c", f"""
import sys, rpnjit.numexpr
sys.modules["numexpr"] = None
{imports}
frame = pandas.DataFrame({{"a": range(1_000_001)}})
count = lambda: rpnjit.numexpr._evaluate.cached_expression.cache_info().currsize
assert frame.eval("a * 2 + 1")[3] == 7 and count() == 1
assert (frame.a - frame.a).sum() == 0 and count() == 2
"""], check=True)


def test_constants_are_exact_at_any_reasonable_size():
    assert ne.evaluate("1 + (1 << 5000 >> 4999)") == 3
    with pytest.raises(OverflowError):
        ne.evaluate("1 << 2**40")
