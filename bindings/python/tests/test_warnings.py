import inspect
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import rpnjit

pytestmark = pytest.mark.filterwarnings("error")
ID = 1234567890123456789


def only(caught, line):
    [each] = caught
    assert (each.filename, each.lineno) == (__file__, line)
    return each.message


def previous_line():
    return inspect.currentframe().f_back.f_lineno - 1


def test_each_compile_warns_about_the_text():
    for _ in range(2):
        with pytest.warns(rpnjit.ProgramWarning, match=r"(?s)idiv.*secs // 60\n +\^") as caught:
            f = rpnjit.compile("secs // 60")
        warning = pickle.loads(pickle.dumps(only(caught, previous_line())))
        assert (warning.name, warning.line, warning.column) == ("SlashesStartComment", 1, 6)
    assert pickle.loads(pickle.dumps(f))(150) == 150 and f.grad()(150).d_secs == 1 and f.asm


@pytest.mark.parametrize("value, row", [
    (ID, None), (np.int64(ID), None), (np.array([1, ID]), 1), (pd.Series([ID], dtype="u8"), 0),
    (np.full((3, 101), ID)[:, :100], 0), (10**30 + 1, None), (np.uint64(2**64 - 1), None)])
def test_a_rounded_integer_gives_one_warning(value, row):
    f = rpnjit.compile("id % 10")
    for arguments, keywords in ([value], {}), ([], {"id": value}):
        with pytest.warns(rpnjit.ProgramWarning, match="'id:int'") as caught:
            result = f(*arguments, **keywords)
        warning = only(caught, previous_line())
        assert (warning.name, warning.row) == ("RoundedWholeNumber", row)
        assert ("in row" in str(warning)) == (row is not None)
        np.testing.assert_array_equal(result, np.asarray(value, float) % 10)


def test_the_error_filter_raises_them():
    warnings.simplefilter("error")
    with pytest.raises(rpnjit.ProgramWarning):
        rpnjit.compile("secs // 60")
    f = rpnjit.compile("id % 10")
    for value in (ID, np.array([1, ID]), np.full(10**6, ID)):
        with pytest.raises(rpnjit.ProgramWarning):
            f(value)
    assert f(12) == 2


def test_sound_calls_give_none():
    assert rpnjit.compile("x // half of it")(2**60) == 2**60
    assert rpnjit.compile("x")(2**100) == 2**100
    assert rpnjit.compile("id % 10", "id:int")(np.array([ID])) == 9
    with pytest.raises(rpnjit.Error, match="'id'"):
        rpnjit.compile("id % 10", "id:int")(10**30 + 1)
    for n in (ID, np.array([ID]), 10**30 + 1):
        assert rpnjit.evaluate("n * 0.5") == n * 0.5
