"""Tables, and columns with labels or gaps."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import rpnjit
from rpnjit._data import labelled

pytestmark = pytest.mark.filterwarnings("error::rpnjit.ProgramWarning")
COLUMNS = {"name": ["p", "q"], "b": [10.0, 20], "a": [1, 2]}
TABLES = {"dict": lambda: COLUMNS, "pandas": lambda: pd.DataFrame(COLUMNS),
          "records": lambda: pd.DataFrame(COLUMNS).to_records(),
          "polars": lambda: pytest.importorskip("polars").DataFrame(COLUMNS),
          "arrow": lambda: pytest.importorskip("pyarrow").table(COLUMNS)}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_supplies_parameters_by_name(kind):
    table, f = TABLES[kind](), rpnjit.compile("k * a + b")
    assert list(f(table, k=2)) == list(rpnjit.evaluate("k * a + b", table, {"k": 2})) == [12, 24]
    assert f.reduce("sum", table, k=0, b=1) == 2
    with pytest.raises(KeyError, match="no column 'k'"):
        f(table)


def test_a_frame_without_the_parameter_is_an_array():
    assert rpnjit.compile("2 * x")(pd.DataFrame({"a": [1], "b": [2]})).tolist() == [[2, 4]]


def test_a_column_that_a_constant_hides_gets_a_warning():
    with pytest.warns(rpnjit.ProgramWarning, match="declare it"):
        rpnjit.compile("e * x")({"e": 5, "x": 1})
    assert rpnjit.compile("e * x + 0e0", "e, x")({"e": 5, "x": 1}) == 5


def masked(values):
    return np.ma.array([each or 0 for each in values], mask=[each is None for each in values])


@pytest.mark.parametrize("values", [[1, None, 0], [True, None, False], [1.0, None, 0.0]])
@pytest.mark.parametrize("make", [
    masked, pd.array, lambda values: pd.Series(pd.array(values)),
    lambda values: pytest.importorskip("polars").Series(values),
    lambda values: pytest.importorskip("pyarrow").array(values),
    lambda values: pytest.importorskip("pyarrow").chunked_array([values[:1], values[1:]])])
def test_gaps_are_nan(make, values):
    for got in (rpnjit.compile("x + 1")(make(values)),
                rpnjit.evaluate("x[:] + 1", {"x": make(values)})):
        np.testing.assert_array_equal(got, [2, np.nan, 1])


def test_integers_without_gaps_stay_exact():
    whole = pd.Series([2**60 + 1], dtype="Int64")
    assert rpnjit.evaluate("whole - 1", {"whole": whole})[0] == 2**60
    with pytest.warns(rpnjit.ProgramWarning, match="'x' has gaps"):
        rpnjit.evaluate("x", {"x": whole.reindex([0, 1])})


@pytest.mark.parametrize("module, constructor", [("polars", "Series"), ("pyarrow", "array")])
def test_columns_go_in_without_a_copy(module, constructor):
    array = np.arange(5.0)
    column = getattr(pytest.importorskip(module), constructor)(array)
    assert np.shares_memory(labelled.to_numpy("x", column), array)


def test_indexes_that_differ_get_a_warning():
    a = pd.Series([1, 2])
    b = a[::-1]
    assert list(rpnjit.compile("a + b")(a, a.copy())) == [2, 4]
    for call in (rpnjit.compile("a + b"), lambda a, b: rpnjit.evaluate("a + b - 0 * sum(a)")):
        with pytest.warns(rpnjit.ProgramWarning, match="indexes of 'a' and 'b' differ") as caught:
            assert list(call(a, b)) == [3, 3]
        assert caught[0].filename == __file__


def test_xarray():
    xr = pytest.importorskip("xarray")
    data = xr.Dataset({"a": ("row", da.arange(3.0, chunks=2)), "b": ("column", [0.0, 10, 20])})
    f, wanted = rpnjit.compile("a + b"), (data.a + data.b).values
    lazy = xr.apply_ufunc(f, data.a, data.b, dask="parallelized")
    assert isinstance(lazy.data, da.Array) and isinstance(f(data), da.Array)
    np.testing.assert_array_equal([lazy.values, f(data).compute()], [wanted, wanted])
    assert rpnjit.evaluate("a + sum(b)", data).compute().ravel().tolist() == [30, 31, 32]
    both = xr.apply_ufunc(rpnjit.compile("out s = a + b; out d = a - b;"), data.a, data.b,
                          dask="parallelized", output_core_dims=[(), ()])
    np.testing.assert_array_equal(both[0], wanted)
    with pytest.warns(rpnjit.ProgramWarning, match="by position"):
        f(data.a, data.b)
