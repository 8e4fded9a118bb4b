"""Values that other libraries give, where a careless reading is wrong in silence."""

import numpy as np
import pytest

import rpnjit
from rpnjit import evaluate
from rpnjit.numexpr import NumExpr
from rpnjit.numexpr.expressions import E, functions

same = np.testing.assert_array_equal


@pytest.mark.parametrize("name", ["area", "weight"])
def test_the_axes_of_a_dataset_do_not_depend_on_spelling(name):
    xr = pytest.importorskip("xarray")
    ds = xr.Dataset({name: ("lat", [1., 10]), "temp": (("time", "lat"), [[0., 1], [2, 3]]),
                     "scale": ("time", [1., 2])})
    same(evaluate(f"temp * {name}", ds), [[0, 10], [2, 30]])
    same(rpnjit.compile(f"temp * {name}")(ds), [[0, 10], [2, 30]])
    same(evaluate(f"scale * {name}", ds), [[1, 10], [2, 20]])
    same(evaluate(f"temp[0] * {name}", ds), [0, 10])


def test_a_chunked_data_array_stays_lazy():
    xr, da = pytest.importorskip("xarray"), pytest.importorskip("dask.array")
    a = xr.DataArray(np.arange(4.), dims="t").chunk(2)
    for result in evaluate("a * 2"), rpnjit.compile("a * 2")(a):
        assert isinstance(result, da.Array)
        same(result.compute(), [0, 2, 4, 6])


def test_masks_inside_dask_arrays_are_gaps():
    da = pytest.importorskip("dask.array")
    m = da.from_array(np.ma.masked_equal([-9999, 5, 7], -9999), chunks=2)
    same(evaluate("m + 1").compute(), [np.nan, 6, 8])
    same(evaluate("m & 2").compute(), [np.nan, 0, 2])
    assert evaluate("count(m)").compute() == 2
    assert np.isnan(rpnjit.compile("mean(m)")(m).compute())


@pytest.mark.parametrize("text, expected", [
    ("qa & 4", [np.nan, 4, 0]), ("((qa + 1) >> 1) & 3", [np.nan, 2, 1]),
    ("(qa & 4) == 0", [False, False, True]), ("qa[1:] | qa[:-1]", [np.nan, 5]),
    ("~ok & (qa > 2)", [np.nan, 1, 0]), ("any(ok)", False), ("all(qa > 0)", True),
    ("count(qa != 4)", 1), ("count(qa[:2])", 1), ("count(isnan(qa))", 1)])
def test_bits_and_counts_of_masked_integers(text, expected):
    same(evaluate(text, dict(qa=np.ma.array(np.uint16([0, 4, 1]), mask=[1, 0, 0]),
                             ok=np.ma.array([True, False, False], mask=[1, 0, 0]))), expected)


def test_units_and_own_arithmetic_are_dropped_with_a_warning():
    class Length(np.ndarray):
        unit = "km"

    class Other(np.ndarray):
        def __array_ufunc__(self, *args, **kwargs):
            return NotImplemented

    for kind, message in (Length, "its unit 'km'"), (Other, "what Other means"):
        for call in (lambda a: evaluate("a + 1", dict(a=a))), rpnjit.compile("a + 1"):
            with pytest.warns(rpnjit.ProgramWarning, match=message):
                same(call(np.ones(2).view(kind)), [2, 2])


def test_astropy():
    units = pytest.importorskip("astropy.units")
    masked = pytest.importorskip("astropy.utils.masked")
    same(evaluate("a + 1", dict(a=masked.Masked([-999., 2], mask=[True, False]))), [np.nan, 3])
    with pytest.warns(rpnjit.ProgramWarning, match="its unit 'deg'"):
        rpnjit.compile("sin(x)")(90 * units.deg)


def test_double_parameters_keep_a_loss_of_float32_data_double():
    x = np.float32([1, 2])
    residual = rpnjit.compile("in p: float[]; in x; p[0] * x")
    assert residual([0.1], x).dtype == residual.jacobian()([0.1], x).dtype == np.float64
    assert residual(np.float32([0.1]), x).dtype == np.float32
    loss = rpnjit.compile("sum(a * x)")
    assert loss(np.float64(0.1), x) == 0.1 + 0.2
    assert loss(0.1, x).dtype == np.float32
    assert rpnjit.compile("a * x").reduce("sum", np.float64(0.1), x) == 0.1 + 0.2


@pytest.mark.parametrize("nodata", [-3.4e38, -3.402823e38, -3.4028235e38])
def test_the_usual_marks_for_no_data_are_found_in_float32(nodata):
    a = np.float32([nodata, 1])
    same(evaluate(f"a == {nodata}", dict(a=a)), [True, False])
    same(evaluate("a == nodata", dict(a=a, nodata=nodata)), [True, False])


def test_large_unsigned_scalars_stay_whole():
    u = np.uint64
    assert evaluate("a % b", dict(a=u(2**64 - 1), b=u(16))) == 15
    assert not evaluate("a == b", dict(a=u(2**63 + 5), b=u(2**63)))
    same(evaluate("a % b", dict(a=2**64 - 1, b=u([16]))), [15])


@pytest.mark.parametrize("text, expected", [("a*a/2", 1.8e9), ("sqrt(a**2 + a**2 + a**2 + a*a)",
                                                               120000), ("a*a > 0", True)])
def test_products_of_narrow_integers_do_not_wrap(text, expected):
    assert evaluate(text, dict(a=np.uint16([60000]))) == expected


@pytest.mark.parametrize("text", ["sqrt(z * r)", "sqrt(r * z)", "sqrt(z / r)", "log(z * -1)"])
def test_a_real_factor_of_a_complex_number_has_an_imaginary_zero(text):
    values = dict(z=np.array([4 + 0j]), r=-1.0)
    np.testing.assert_allclose(evaluate(text, values), eval(text, vars(np), values))


def test_lambdify_follows_sympy_and_numpy():
    sympy = pytest.importorskip("sympy")
    x, r = sympy.symbols("x r")
    assert rpnjit.lambdify((x, r), sympy.sqrt(x * r))(4 + 0j, -1.0) == 2j
    for constant in sympy.root(-1, 4), sympy.sqrt(1 - sympy.pi), sympy.asin(2):
        assert rpnjit.lambdify(x, x * constant)(1.0) == pytest.approx(complex(constant))
    where, log10, maximum = sympy.symbols("where log10 maximum", cls=sympy.Function)
    f = rpnjit.lambdify(x, where(x > 0, log10(x), maximum(x, -1)), "numpy")
    same(f(np.array([-2.0, 100])), [-1, 2])
    assert rpnjit.lambdify((x, r), x * r)(np.float32([1]), np.float64(0.1)) == 0.1


def test_polars_maps_batches():
    pl = pytest.importorskip("polars")
    twice = pl.col("t").map_batches(rpnjit.compile("t * 2"), return_dtype=pl.Float64)
    assert pl.DataFrame({"t": [1., 2]}).select(twice)["t"].to_list() == [2, 4]


def test_numexpr_lists_its_functions():
    same(NumExpr(functions["where"](E.a > 0, E.a, 0))(np.array([-1., 2])), [0, 2])


@pytest.mark.parametrize("loss", ["sum(R**2)", "sqrt(mean(R**2))", "dot(R, R)", "max(abs(R))"])
def test_a_float64_scalar_keeps_an_aggregate_double(loss):
    text = loss.replace("R", "(a * t - 1)")
    t = np.float32([1, 2, 3])
    first, second = (rpnjit.evaluate(text, {"a": np.float64(a), "t": t}) for a in (1, 1 + 1e-9))
    assert first.dtype == np.float64 and second > first
    assert rpnjit.evaluate(text, {"a": 1.0, "t": t}).dtype == np.float32


def test_gaps_in_other_containers():
    masked = np.ma.array([5, 9], mask=[0, 1])
    same(rpnjit.evaluate("x + 1", {"x": [masked, masked]}), [[6, np.nan], [6, np.nan]])
    assert rpnjit.evaluate("all(shift(x, 0) > 0)", {"x": masked})
    with pytest.warns(rpnjit.ProgramWarning, match="'x' has gaps, which 'count'"):
        rpnjit.compile("count(x)")(masked)
    assert rpnjit.compile("count(!isnan(x))")(masked) == 1
    nddata = pytest.importorskip("astropy.nddata")
    image = nddata.NDDataArray(np.array([1., 99]), mask=np.array([False, True]))
    same(rpnjit.evaluate("x + 1", {"x": image}), [2, np.nan])


def test_gaps_in_a_dask_series():
    pd, dd = pytest.importorskip("pandas"), pytest.importorskip("dask.dataframe")
    x = dd.from_pandas(pd.Series([5, None], dtype="Int64"), 1)
    assert rpnjit.evaluate("count(x)", {"x": x}).compute() == 1
    same(rpnjit.evaluate("x & 1", {"x": x}).compute().to_numpy(), [1, np.nan])


def test_a_keyword_beside_a_dataset_is_compared_with_it():
    xr = pytest.importorskip("xarray")
    data = xr.Dataset({"z": (("y", "x"), np.ones((2, 2))), "v": ("y", [10., 20])})
    with pytest.warns(rpnjit.ProgramWarning, match="paired by position"):
        rpnjit.compile("z * k")(data, k=data.v)


def test_whole_numbers_at_the_ends_of_their_types():
    names = {"x": np.uint64([31])}
    assert rpnjit.evaluate("x & 0xFFFFFFFFFFFFFFF0", names).tolist() == [16]
    assert rpnjit.evaluate("x + 9223372036854775809", names).tolist() == [2**63 + 32]
    assert rpnjit.evaluate("mean(x * x)", {"x": np.uint16([300, 2])}) == 45002
    with pytest.warns(rpnjit.ProgramWarning, match="'k' is beyond int64"):
        rpnjit.evaluate("k % 10", {"k": 2**63 + 1})
