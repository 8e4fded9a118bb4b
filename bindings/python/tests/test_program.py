import pickle
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import rpnjit

# Written by rpnjit 0.1.0. Every later release must load it.
PICKLED = (Path(__file__).parent / "version1.pickle").read_bytes()


def test_calls_by_position_and_keyword():
    f = rpnjit.compile("z 1 x / sin y * ^")
    assert f.params == ("x", "y", "z")
    assert f(0.3, z=0.9, y=0.6) == 0.9 ** (np.sin(1 / 0.3) * 0.6)
    x = np.linspace(1, 2, 5, dtype="f4")
    assert f(x, 0.6, x[:, None]).dtype == "f4"
    np.testing.assert_allclose(f(x, 0.6, x[:, None]), x[:, None] ** (np.sin(1 / x) * 0.6), 1e-6)
    with pytest.raises(TypeError, match="missing a value for 'y'"):
        f(1)


def test_several_results_are_a_named_tuple():
    f = rpnjit.compile("in n: int; out next = n + 1; out half = n / 2;")
    assert f(2**53)._asdict() == {"next": 2**53 + 1, "half": 2.0**52}
    assert pickle.loads(pickle.dumps(f([1, 2]))).half.tolist() == [0.5, 1]


def test_shows_its_stages(capsys):
    f = rpnjit.compile("print(x); x * y")
    assert "Mul" in f.ir and "fmul" in f.llvm and "mul" in f.asm and "double formula(" in f.c
    f(1.5, 2)
    assert capsys.readouterr().out == "1.5\n"


def test_errors_have_the_caret_and_the_row():
    with pytest.raises(rpnjit.Error, match=r"1:14: error: integer division.*\n.*\n +\^") as info:
        rpnjit.compile("in n: int; 1 % n")(np.array([1, 1, 0]))
    again = pickle.loads(pickle.dumps(info.value))
    assert (again.name, again.row) == ("DivisionByZero", 2)


def test_pickles():
    f = pickle.loads(pickle.dumps(rpnjit.compile("x^2", grad="x").grad("x")))
    assert tuple(f(3.0)) == (9, 6, 6, 2)
    assert pickle.loads(PICKLED)(0.5, 4)._asdict() == {"result": 2, "d_x": 4}
    with pytest.raises(ValueError, match="format version 4"):
        pickle.loads(PICKLED.replace(b"I1", b"I4"))


@pytest.mark.parametrize("version", [2, 3])
def test_stored_pickles_still_open(version):
    stored = pickle.loads((Path(__file__).parent / f"version{version}.pickle").read_bytes())
    assert stored["program"](4, 3) == stored["results"] == (6, np.float32(4 / 3))
    assert stored["results"].v.dtype == np.float32
    assert stored["hessian"]([2.0, 3.0]).tolist() == [[6, 4], [4, 0]]
    assert isinstance(stored["error"], KeyError) and stored["error"].args[0] == "nowhere"
    for number in stored["number"], pickle.loads(pickle.dumps(stored["number"])):
        assert number(0.0, 8.0) == 4 and number(2 + 0j, 8.0) == pytest.approx(3 + 3**0.5 * 1j)
    groups = stored["groups"]((1, 2), [3, 4])
    assert groups["a"].tolist() == [[3, 8]] and groups["b"] == [True]


def test_pickled_functions_and_tasks_of_version_2_still_open():
    stored = pickle.loads((Path(__file__).parent / "version2-names.pickle").read_bytes())
    assert stored["public"] == [getattr(rpnjit, name) for name in stored["names"]]
    x = np.arange(3.0)
    assert stored["evaluate task"](x).tolist() == [0, 2, 4]
    assert stored["program task"](x).tolist() == [5, 6, 7]
    assert stored["stage"].reduce_block({}, x) == (3, [3])
    assert stored["check"](x, x, "") is x


def test_a_pickle_is_of_the_oldest_version_that_holds_its_options():
    _, (version, _, settings) = rpnjit.compile("x").__reduce__()
    assert version == 1 and "precision" not in settings
    single = rpnjit.compile("x", precision=32)
    assert single.__reduce__()[1][0] == 2
    assert pickle.loads(pickle.dumps(single)).ir == single.ir


@pytest.mark.parametrize("argument", [1.0, np.ones(1)])
def test_releases_the_gil(argument):
    slow = rpnjit.compile("var s = x; for i in 0..200000000 { s = s * 0.5 + 1; } s")
    worker = threading.Thread(target=slow, args=(argument,))
    ticks = 0
    worker.start()
    while worker.is_alive():
        ticks += 1
        time.sleep(0.001)
    assert ticks > 20


def test_scalars_run_no_python_code():
    f, events = rpnjit.compile("in x, n: int; x * n"), []
    sys.setprofile(lambda frame, event, _: events.append(event))
    result = f(0.5, 3)
    sys.setprofile(None)
    assert result == 1.5 and "call" not in events
    with pytest.raises(rpnjit.Error, match="'n'"):
        f(0.5, 0.5)
    with pytest.raises(OverflowError):
        f(10**400, 1)
    assert rpnjit.compile(" + ".join(f"x{i}" for i in range(40)))(*range(40)) == 780


def test_print_may_raise_or_call_a_program(monkeypatch):
    class Output:
        def write(self, line):
            raise KeyError(rpnjit.compile("x * 2")(np.array([float(line)]))[0])

    monkeypatch.setattr(sys, "stdout", Output())
    for argument in (4.0, np.array([4.0])):
        with pytest.raises(KeyError, match="8.0"):
            rpnjit.compile("print(x); x")(argument)


def test_options_are_checked_by_name():
    assert rpnjit.compile("in n: int; n * n", overflow="wrap", engine="interp")(2**32) == 0
    with pytest.raises(ValueError, match=r"one of \('strict', 'standard', 'fast'\), not 'quick'"):
        rpnjit.compile("x", math="quick")
    with pytest.raises(ValueError, match="32 or 64, not 16"):
        rpnjit.compile("x", precision=16)


def test_takes_arrays_of_any_origin():
    f = rpnjit.compile("x + 1")
    unaligned = np.zeros(3, [("tag", "u1"), ("x", "f8")])["x"]
    for x in (unaligned, np.zeros(3, "q"), pickle.loads(pickle.dumps(np.zeros(3))),
              np.broadcast_to(0.0, 3)):
        assert f(x).tolist() == [1, 1, 1]
    assert f(np.ones((3, 4), order="F")).flags.f_contiguous
    with pytest.raises(ValueError, match="read-only"):
        f(1, out=np.broadcast_to(0.0, 3))
    with pytest.raises(ValueError, match=r"shapes \(2, 3\) \(\) \(2,\)"):
        rpnjit.compile("x + y + z")(np.ones((2, 3)), 1, np.ones(2))
