"""evaluate() at the ends of the dtypes' ranges: the right value, or an error."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import rpnjit

pytestmark = pytest.mark.filterwarnings("error")
UINT64 = {"u": np.array([3 * 2**30, 5], "u8"), "v": np.array([2**32, 7], "u8"),
          "w": np.array([2**62, 2**63 - 1], "u8")}


@pytest.fixture(params=[np.asarray, da.from_array], ids=["numpy", "dask"])
def evaluate(request):
    def run(text, names):
        return np.asarray(rpnjit.evaluate(text, {k: request.param(v) for k, v in names.items()}))

    return run


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4"])
@pytest.mark.parametrize("axis", ["", ", axis=1"])
def test_an_unsigned_sum_cannot_be_negative(evaluate, dtype, axis):
    names = {"u": np.array([[9, 2, 3]], dtype), "v": np.array([[4, 8, 12]], dtype)}
    with pytest.raises(rpnjit.Error, match=r"(?s)sum is negative.*signed type.*\^"):
        evaluate(f"sum(u - v{axis})", names)
    total = evaluate(f"sum(v - u{axis})", names)
    assert (total, total.dtype) == (10, "u8")


def test_an_unsigned_sum_may_pass_int64(evaluate):
    assert evaluate("sum(u * u)", {"u": np.full(3, 2**31, "u4")}).item() == 3 * 2**62


@pytest.mark.parametrize("text", [
    "u * v", "w + w", "v << 31", "u ** 2", "~u", "u * v + 1", "u * v / 2", "u * v > 0",
    "u * v >> 1", "u * v * 1.0", "sqrt(u * v)", "maximum(u * v, v)", "(u * v) % 10",
    "where(u > 9, u * v, 0)", "abs(u) * v", "max(u * v)", "sum(u * v)", "sum(w)", "sum(w, axis=0)",
    "prod(u * 0 + 3037000500)"])
def test_uint64_never_turns_negative(evaluate, text):
    with pytest.raises(rpnjit.Error, match=r"(?s)uint64 does not fit int64.*\^"):
        evaluate(text, UINT64)


@pytest.mark.parametrize("text, wanted", [
    ("u * v & 255", [0, 35]), ("u * v - u * v", [0, 0]), ("u - v", [-2**30, -2]),
    ("(u - v) * 2 < 0", [True, True]), ("where(u < 9, u * v, 0)", [0, 35]),
    ("u & ~v", [3 * 2**30, 0]), ("sum(u - v)", -2**30 - 2),
    ("u * 1.0 * v", [3.0 * 2**62, 35])])
def test_uint64_gives_what_int64_holds(evaluate, text, wanted):
    np.testing.assert_array_equal(evaluate(text, UINT64), wanted)


@pytest.mark.parametrize("u", [np.uint64(2**32 - 1), np.array([2**32 - 1], ">u8"),
                               pd.Series([2**32 - 1], dtype="u8")])
def test_uint64_is_known_in_any_form(u):
    with pytest.raises(rpnjit.Error, match="uint64"):
        rpnjit.evaluate("u * u")


@pytest.mark.parametrize("rows, dtype, wanted", [
    ([1e308, 1e308], "f8", np.inf), ([-1e308, -1e308], "f8", -np.inf),
    ([1e308, -1e308, 1e308], "f8", 1e308), ([1e308, -np.inf, 1e308], "f8", -np.inf),
    ([np.inf, -np.inf], "f8", np.nan), ([3e38, 3e38], "f4", np.inf)])
def test_a_sum_of_huge_floats(rows, dtype, wanted):
    # With gaps between the rows, each is summed apart.
    x = np.zeros((len(rows), 101), dtype)[:, :100]
    x[:, 0] = rows
    np.testing.assert_equal(rpnjit.evaluate("sum(x)"), wanted)


@pytest.mark.parametrize("row", [0, 3000, 999_999])
def test_the_first_refused_row_is_named_with_its_first_reason(row):
    a, b = np.ones(10**6, "i1"), np.ones(10**6, "i1")
    a[row:], b[row:] = -3, 100
    for text in ("b * b + b ** a", "sum(b * b + b ** a)"):
        with pytest.raises(rpnjit.Error, match="negative") as info:
            rpnjit.evaluate(text)
        assert (info.value.name, info.value.row) == ("NotAnInt", row)
