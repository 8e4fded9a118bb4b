import contextlib
import random
import weakref

import numexpr
import numpy as np
import pandas as pd
import pytest
import rpnjit

np.seterr(all="ignore")
UNARY = "sin cos tanh exp expm1 arctan arcsinh sqrt log abs floor".split()
SHAPES = [(), (1,), (7,), (3, 1), (3, 7), (2, 3, 7), (2, 1, 1), (0, 1, 7)]
offset = 100


def formula(rng, depth):
    if depth == 0:
        return rng.choice(["a", "b", "c", "a", "b", "2", "0.5", "-3"])
    a, b = f"({formula(rng, depth - 1)})", f"({formula(rng, rng.randrange(depth))})"
    return rng.choice([
        f"{a} {rng.choice('+-*')} {b}", f"{a} {rng.choice('+-*')} {b}", f"{a} / (c + 9)",
        f"{rng.choice(UNARY)}(a + {a} / 9)", f"{a} ** 2", f"arctan2(a, {b})",
        f"(a * a) % 3 + (b / 2) % 3 + {a}",
        f"where(~(a > 1) | (b <= c) & True, {a}, {b})"])


def array(rng, dtype):
    shape = rng.choice(SHAPES[:-1] * 3 + SHAPES)
    values = np.random.default_rng(rng.randrange(999)).uniform(-4, 4, tuple(2 * n for n in shape))
    values = np.asarray(values.astype(dtype), order=rng.choice("CF"))
    return values[tuple(rng.choice([slice(n), slice(None, None, -2)]) for n in shape)]


@pytest.mark.parametrize("seed", range(400))
def test_generated_formulas_agree_with_numexpr_and_numpy(seed):
    rng = random.Random(seed)
    text = f"a * 0 + b * 0 + c * 0 + ({formula(rng, 2)})"
    names = {name: array(rng, rng.choice(["f8", "f8", "f4", "i8", "i4"])) for name in "abc"}
    if len({v.shape[0] for v in names.values() if np.ndim(v) == 3} - {1}) > 1:
        with pytest.raises(ValueError, match="could not be broadcast"):
            rpnjit.evaluate(text, names)
        return
    got = rpnjit.evaluate(text, names)
    wanted = eval(text, vars(np).copy(), names)
    assert got.shape == np.shape(wanted)
    if np.__version__.startswith("1.") and all(np.ndim(value) for value in names.values()):
        assert got.dtype == wanted.dtype
    tolerance = 1e-4 if any(v.dtype == "f4" for v in names.values()) else 1e-12
    np.testing.assert_allclose(got, wanted, rtol=tolerance, atol=tolerance)
    if got.size:
        np.testing.assert_allclose(got, numexpr.evaluate(text, names), tolerance, tolerance)


@pytest.mark.parametrize("text", [
    "(a + 7) % 3", "x % -3", "x % 3", "a ** 3", "2 ** (a + 7)", "-7 % 3 + a", "a << 2",
    "(a > 0) * 1 + (a > 1)", "sum(x * a)", "sum(a > 0)", "prod(x)", "max(a)", "sum(m, axis=1)",
    "small * small * 99999"])
def test_disputed_operations_follow_numexpr(text):
    names = {"a": np.array([-7, -1, 2, 5]), "x": np.array([-7.5, -1, 2, 5]),
             "m": np.arange(6.0).reshape(2, 3), "small": np.array([3, 50000], "i4")}
    wanted = 2 if text == "sum(a > 0)" else numexpr.evaluate(text, names)
    np.testing.assert_array_equal(rpnjit.evaluate(text, names), wanted)


@pytest.mark.parametrize("text, reason", [
    ("a ^ 0.5", "power"), ("0 < a < 1", "do not chain"), ("a and a", "write &"),
    ("sine(a)", "unknown function"), ("a * 1j < 1", "no order"), ("print(a)", "element by element"),
    ("a +", "syntax"), ("(a > 0) - (a > 1)", "booleans"), ("erf(a * 1j)", "complex"),
    ("a * a", "does not fit"), ("a ** -a", "negative"), ("max(a, offset)", "maximum")])
def test_refusals_give_the_reason_and_a_caret(text, reason):
    with pytest.raises(rpnjit.Error, match=f"(?s){reason}.*\\^"):
        rpnjit.evaluate(text, {"a": np.array([100], "i1")})


@pytest.mark.parametrize("value", [np.array([1j], "G"), np.array([None]), "text"])
def test_other_arrays_are_refused(value):
    with pytest.raises(TypeError, match="'a'"):
        rpnjit.evaluate("a + 1", {"a": value})


def test_names_come_from_the_callers_frame():
    e = pd.Series([1, 2])
    assert list(rpnjit.evaluate("e + offset")) == list(e + offset)
    with pytest.raises(KeyError, match="tau"):
        rpnjit.evaluate("tau")


@pytest.mark.parametrize("text", ["used + offset", "missing"])
def test_the_callers_variables_are_not_kept_alive(text):
    used, unused, captured = np.ones(1), np.ones(1), np.ones(1)
    references = [weakref.ref(used), weakref.ref(unused), weakref.ref((lambda: captured)())]
    with contextlib.suppress(KeyError):
        rpnjit.evaluate(text)
    used = unused = captured = None
    assert [reference() is None for reference in references] == [True] * 3


def test_the_callers_namespace_is_left_whole():
    a = 2
    assert rpnjit.evaluate("a") == 2 and "held" not in locals()
    held = locals()
    assert rpnjit.evaluate("a + 1") == 3 and held["a"] == a

    class Body:
        b = 4
        c = rpnjit.evaluate("b + 1")

    assert (Body.b, Body.c) == (4, 5)


def test_out_may_overlap_the_inputs():
    a = np.arange(1000.0)
    assert rpnjit.evaluate("a * 2", out=a) is a
    rpnjit.evaluate("b + 1", {"b": a[::-1]}, out=a)
    np.testing.assert_array_equal(a, np.arange(1999.0, 0, -2))
    with pytest.raises(ValueError, match="shape"):
        rpnjit.evaluate("a", out=np.empty(1))
    with pytest.raises(TypeError, match="cannot hold"):
        rpnjit.evaluate("n * 100", {"n": np.array([7])}, out=np.empty(1, "i1"))
