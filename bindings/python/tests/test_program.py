import pickle
import threading
import time

import numpy as np
import pytest
import rpnjit

# Format version 1, which every later release must still load.
PICKLED = b"crpnjit._program\nrestore\n(I1\nVx n *\n(dVparams\n(Vx\nVn:int\ntsVmath\nVstrict\nstR."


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
    assert pickle.loads(PICKLED)(0.5, 4) == 2
    with pytest.raises(ValueError, match="format version 2"):
        pickle.loads(PICKLED.replace(b"I1", b"I2"))


def test_releases_the_gil():
    slow = rpnjit.compile("var s = x; for i in 0..200000000 { s = s * 0.5 + 1; } s")
    worker = threading.Thread(target=slow, args=(np.ones(1),))
    ticks = 0
    worker.start()
    while worker.is_alive():
        ticks += 1
        time.sleep(0.001)
    assert ticks > 20
