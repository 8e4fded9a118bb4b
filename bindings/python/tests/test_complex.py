"""Complex numbers, against NumPy and numexpr."""

import dask.array as da
import numexpr
import numpy as np
import pytest
import rpnjit

pytestmark = pytest.mark.filterwarnings("error")
PARTS = np.random.default_rng(2).uniform(-2, 2, (5, 301))
FUNCTIONS = """sqrt exp log log10 sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh
    arctanh abs real imag conj""".split()


def names_in(dtype):
    z, w = (PARTS[:2] + 1j * PARTS[2:4]).astype(dtype)
    return {"z": z, "w": w, "x": PARTS[4].astype(z.real.dtype), "n": np.arange(301) % 5,
            "c": 0.5 - 2j}


@pytest.mark.parametrize("dtype", ["c16", "c8"])
@pytest.mark.parametrize("text", [
    "z + w", "z - x", "-z * w", "z / w", "x / z", "z * c + 1", "x + 2j", "z * n", "z ** 2",
    "z ** -3", "z ** 0.5", "z ** w", "2 ** z", "z ** x", "z ** n", "where(x > 0, z, 1)",
    "where(z != w, 1j, z)", "z == conj(conj(z))", "z == x", "sum(z * w)", "prod(z / abs(z))",
    "imag(x) + real(x) + conj(x)", *(f"{function}(z)" for function in FUNCTIONS)])
def test_evaluate_agrees_with_numpy_and_numexpr(text, dtype):
    names = names_in(dtype)
    got, wanted = rpnjit.evaluate(text, names), eval(text, vars(np).copy(), names)
    assert got.dtype == wanted.dtype
    tolerance = 1e-13 if dtype == "c16" else 2e-5
    np.testing.assert_allclose(got, wanted, tolerance)
    if dtype == "c16" and "conj(x)" not in text:
        np.testing.assert_allclose(got, numexpr.evaluate(text, names), 1e-10)


def test_parts_are_joined_and_tested():
    a, b = np.array([1, np.inf, 2]), np.array([-0.0, 0, np.nan])
    z = rpnjit.evaluate("complex(a, b)")
    assert z.dtype == "c16" and z.view("f8").tobytes() == np.stack([a, b], 1).tobytes()
    for function in ("isnan", "isinf", "isfinite"):
        np.testing.assert_array_equal(rpnjit.evaluate(f"{function}(z)"), getattr(np, function)(z))
    assert rpnjit.evaluate("complex(a, 1)", {"a": a.astype("f4")}).dtype == "c8"


def test_the_two_precisions_meet_in_double():
    z, x = names_in("c8")["z"], PARTS[4]
    assert rpnjit.evaluate("z + x").tolist() == (z + x).tolist()
    assert rpnjit.evaluate("s * s", {"s": np.complex64(1j)}).dtype == "c8"
    assert rpnjit.evaluate("(1 + 2j) * 1j") == -2 + 1j


@pytest.mark.parametrize("text, reason", [
    ("z < 1", "no order"), ("max(z)", "no order"), ("z % 2", "not supported"),
    ("floor(z)", "not supported"), ("maximum(z, 1)", "not supported"), ("z & 1", "not supported"),
    ("complex(z, 1)", "two real"), ("where(z, 1, 2)", "condition")])
def test_refusals(text, reason):
    with pytest.raises(rpnjit.Error, match=f"(?s){reason}.*\\^"):
        rpnjit.evaluate(text, names_in("c16"))


def test_any_layout_and_out():
    z = names_in("c16")["z"][:300].reshape(15, 20)
    for view in (z.T, z[::-2, 3:9], z.astype(">c16"), da.from_array(z, chunks=7)):
        np.testing.assert_array_equal(rpnjit.evaluate("conj(view) + 1"), np.conj(view) + 1)
        np.testing.assert_allclose(rpnjit.evaluate("sum(view)"), view.sum(), 1e-13)
    wanted = z.imag + 1j * z.real
    np.testing.assert_array_equal(rpnjit.evaluate("complex(imag(z), real(z))", out=z), wanted)
    np.testing.assert_array_equal(rpnjit.evaluate("x * 2", {"x": z.imag}, out=z), 2 * wanted.imag)
    with pytest.raises(TypeError, match="cannot hold"):
        rpnjit.evaluate("z", out=np.empty(z.shape))


@pytest.mark.parametrize("engine", ["interp", "jit"])
def test_a_program(engine):
    f = rpnjit.compile("in z: complex; out turned = z * 1j; out size = abs(z);", engine=engine)
    assert f(3 + 4j) == f(np.complex64(3 + 4j)) == (-4 + 3j, 5) and f(z=2) == (2j, 2)
    for dtype, dtypes in ("c16", "c16 f8"), ("c8", "c8 f4"), ("i4", "c16 f8"):
        results = f(np.array([3, -2], dtype))
        assert [each.dtype for each in results] == dtypes.split()
        assert [each.tolist() for each in results] == [[3j, -2j], [3, 2]]
    single = rpnjit.compile("in z: complex64; z / 4", engine=engine)(0.1j)
    assert type(single) is np.complex64 and single == np.complex64(0.025j)


@pytest.mark.parametrize("value", [1j, np.array([1j])])
def test_a_real_parameter_takes_no_complex_number(value):
    with pytest.raises(rpnjit.Error, match="'x' is real.*'x:complex'"):
        rpnjit.compile("x + 1")(value)
