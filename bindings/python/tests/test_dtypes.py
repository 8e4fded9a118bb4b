"""Results have the dtypes of NumPy 1, whichever NumPy is installed."""

import itertools

import numpy as np
import pytest
import rpnjit
from rpnjit._evaluate import promotion

DTYPES = "? i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8 >f8".split()
# The result for arrays of each of DTYPES.
RESULTS = {
    "a * 2": "           i8 i1 u1 i2 u2 i4 u4 i8 i8 f4 f4 f8 f8",
    "a + 300": "         i8 i2 u2 i2 u2 i4 u4 i8 i8 f4 f4 f8 f8",
    "a + -1": "          i8 i1 i2 i2 i4 i4 i8 i8 i8 f4 f4 f8 f8",
    "a + big": "         i8 i4 u4 i4 u4 i4 u4 i8 i8 f8 f8 f8 f8",
    "a % 300": "         i8 i2 i2 i2 u2 i4 u4 i8 i8 f4 f4 f8 f8",
    "a * 1.5": "         f8 f8 f8 f8 f8 f8 f8 f8 f8 f4 f4 f8 f8",
    "a * half": "        f8 f8 f8 f8 f8 f8 f8 f8 f8 f4 f4 f8 f8",
    "a * 1e300": "       f8 f8 f8 f8 f8 f8 f8 f8 f8 f8 f8 f8 f8",
    "a * 1 / b": "       f8 f8 f8 f8 f8 f8 f8 f8 f8 f4 f4 f8 f8",
    "a > b": "           ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?  ?",
    "maximum(a, b)": "   ?  i1 u1 i2 u2 i4 u4 i8 i8 f4 f4 f8 f8",
    "where(b > 1, a, 0)": "i8 i1 u1 i2 u2 i4 u4 i8 i8 f4 f4 f8 f8",
    "sqrt(a)": "         f8 f8 f8 f4 f4 f8 f8 f8 f8 f4 f4 f8 f8",
    "floor(a)": "        f8 f8 f8 f4 f4 f8 f8 f8 f8 f4 f4 f8 f8",
    "sum(a)": "          i8 i8 u8 i8 u8 i8 u8 i8 i8 f4 f4 f8 f8",
}


@pytest.mark.parametrize("text", RESULTS)
def test_evaluate(text):
    for dtype, wanted in zip(DTYPES, RESULTS[text].split(), strict=True):
        names = {"a": np.array([0, 1, 9], dtype), "b": np.array([1, 2, 4], dtype),
                 "big": 100_000, "half": np.float64(0.5)}
        got = rpnjit.evaluate(text, names)
        assert got.dtype == wanted, dtype
        exact = eval(text, vars(np).copy(), {name: np.float64(v) for name, v in names.items()})
        np.testing.assert_allclose(got, exact, rtol=1e-6)


@pytest.mark.parametrize("x, y, wanted", [
    (np.ones(2, "f4"), 2.0, "f4"), (np.ones(2, "f4"), np.float64(2), "f4"),
    (np.ones(2, "f4"), np.ones(2, "i2"), "f4"), (np.ones(2, "f4"), np.ones(2, "i4"), "f8"),
    (np.ones(2, "f4"), np.ones(2), "f8"), (np.ones(2, "u1"), 1, "f8")])
def test_a_programs_float_results(x, y, wanted):
    assert rpnjit.compile("x * y")(x, y).dtype == wanted


@pytest.mark.skipif(not np.__version__.startswith("1."), reason="needs NumPy 1 to compare with")
@pytest.mark.parametrize("function", [
    *sorted(promotion.PROMOTING | set(promotion.CANDIDATES), key=str), np.true_divide, np.hypot,
    np.arctan2, np.copysign, np.floor, np.exp, np.isnan, np.where], ids=lambda f: f.__name__)
def test_the_rules_are_those_of_numpy_1(function):
    def dtype_of(call, *arguments):
        try:
            with np.errstate(all="ignore"):
                return call(*arguments).dtype
        except (TypeError, ValueError):
            return None

    operands = [np.ones(1, dtype) for dtype in "? i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split()]
    operands += [True, 1.5, 7e4, 1e300, np.inf, 0, 3]
    operands += [n for bits in (7, 8, 15, 16, 31, 32)
                 for n in (2**bits - 1, 2**bits, -2**bits, -2**bits - 1)]
    for arguments in itertools.product(operands, repeat=getattr(function, "nin", 2)):
        if function is np.where:
            arguments = (np.ones(1, bool), *arguments)
        ours = dtype_of(promotion.apply, function, *arguments)
        assert str(ours) == str(dtype_of(function, *arguments)), arguments
