"""Programs handed to SciPy and Numba, and functions handed to programs."""

import ctypes
import ctypes.util
import gc
import inspect
import math
import pickle
import pydoc
import weakref

import numba
import numpy as np
import pytest
import rpnjit
from scipy import integrate, optimize

T = np.linspace(0, 2, 9)
Y = 3 * np.exp(-0.5 * T)


def test_curve_fit_needs_no_first_guess():
    f = rpnjit.compile("a * exp(-k * t)", "t, a, k")
    for jac in (None, f.jacobian("a, k")):
        np.testing.assert_allclose(optimize.curve_fit(f, T, Y, jac=jac)[0], [3, 0.5])


def test_the_signature_takes_any_name():
    f = rpnjit.compile("out total = `a b` + lambda + z;", ["a b", "lambda", "z"])
    assert (f.__name__, str(inspect.signature(f))) == ("total", "(_0, _1, /, z)")


@pytest.mark.parametrize("method", ["RK45", "Radau"])
def test_solve_ivp(method):
    f = rpnjit.compile("in t; in y: float[]; in w; [y[1], -w^2 * y[0]]")
    jac = {"jac": f.jacobian()} if method == "Radau" else {}
    solved = integrate.solve_ivp(f, (0, 1), [1, 0], method, args=(2,), rtol=1e-8, atol=1e-10, **jac)
    np.testing.assert_allclose(solved.y[:, -1], [math.cos(2), -2 * math.sin(2)], 1e-6)


def test_minimize():
    f = rpnjit.compile("in x: float[]; var s = 0.0; for i in 1..len(x) {"
                       "s += 100 * (x[i] - x[i - 1]^2)^2 + (1 - x[i - 1])^2; } s")
    start = np.array([1.3, 0.7, 0.8])
    np.testing.assert_allclose(f.hessian()(start), optimize.rosen_hess(start))
    found = optimize.minimize(f, start, jac=f.jacobian(), hess=f.hessian(), method="trust-exact")
    np.testing.assert_allclose(found.x, 1, 1e-4)


@pytest.mark.parametrize("model", [
    "p[0] * exp(-p[1] * t)", "p[len(p) - 2] * exp(-dot(p, [0.0, 1.0]) * t)"])
def test_fits_over_columns(model):
    residual = rpnjit.compile(f"in p: float[]; in t; in y; {model} - y")
    np.testing.assert_allclose(residual.jacobian()([1, 0], T, Y), np.c_[T**0, -T])
    fit = optimize.least_squares(residual, [1, 1], residual.jacobian(), args=(T, Y))
    np.testing.assert_allclose(fit.x, [3, 0.5])
    loss = rpnjit.compile(f"in p: float[]; in t; in y; sum(({model} - y)^2)")
    jac, hess = pickle.loads(pickle.dumps((loss.jacobian(), loss.hessian())))
    found = optimize.minimize(loss, [2, 1], (T, Y), "trust-exact", jac, hess)
    np.testing.assert_allclose(found.x, [3, 0.5], 1e-4)


def test_grad_takes_names_as_compile_does():
    f = rpnjit.compile("x * y")
    assert f.grad("x, y")(2, 3) == f.grad(["x", "y"])(2, 3) == f.grad("x", "y")(2, 3) == (6, 3, 2)


def test_quad_calls_no_python():
    f = rpnjit.compile("x^k", "x, k").low_level_callable()
    gc.collect()
    assert integrate.quad(f, 0, 1, (3,))[0] == pytest.approx(0.25)
    assert integrate.dblquad(f, 0, 1, 0, 1)[0] == pytest.approx(math.log(2))
    assert rpnjit.take_pointer_error() is None
    with pytest.warns(integrate.IntegrationWarning):
        assert math.isnan(integrate.quad(f, 0, 1)[0])
    assert "takes two arguments" in str(rpnjit.take_pointer_error())
    with pytest.raises(TypeError, match="floats"):
        rpnjit.compile("in n: int; n").low_level_callable()


def test_numba_calls_the_pointer():
    triangle = rpnjit.compile("in n: int; var s = 0; for i in 0..n { s += i; } s").pointer()
    total = rpnjit.compile("in xs: float[]; in k; k * sum(xs)").pointer()

    @numba.njit(nogil=True)
    def run(xs):
        return triangle(2_000_000) + total(xs.ctypes, len(xs), 2.0)

    assert run(np.ones(3)) == 1_999_999_000_006


def test_an_error_behind_a_pointer_can_be_taken():
    assert rpnjit.compile("in n: int; idiv(1, n)").pointer()(0) == 0
    assert "division by zero" in str(rpnjit.take_pointer_error())
    assert rpnjit.take_pointer_error() is None


@pytest.mark.parametrize("engine", ["interp", "quick", "jit"])
def test_a_python_function_and_its_exceptions(engine):
    prices = {1: 1.5, 2: np.float32(4), 3: "free"}
    f = rpnjit.compile("extern fn price(item: int); in i: int; price(i) * 2", engine=engine,
                       functions={"price": prices.__getitem__})
    assert (f(1), list(f(np.full(100_000, 2))[-1:])) == (3, [8])
    for argument in (9, np.array([1, 9])):
        with pytest.raises(KeyError, match="9"):
            f(argument)
    with pytest.raises(TypeError, match="'price' must give one float64, but gave 'free'"):
        f(3)
    with pytest.raises(TypeError, match="through Python"):
        f.pointer()


def test_a_function_may_call_a_program_and_is_not_kept_alive():
    inner = rpnjit.compile("x + 1")
    reference = weakref.ref(inner)
    outer = rpnjit.compile("extern fn g(x); g(x) * k", functions={"g": inner})
    assert pickle.loads(pickle.dumps(outer)).grad("k")(k=2, x=1) == (4, 2)
    del inner, outer
    gc.collect()
    assert reference() is None


def test_c_functions():
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    with pytest.raises(TypeError, match="restype"):
        rpnjit.compile("extern fn g(x); g(x)", functions={"g": libm.cbrt})
    libm.cbrt.restype = libm.ldexp.restype = ctypes.c_double
    libm.cbrt.argtypes, libm.ldexp.argtypes = [ctypes.c_double], [ctypes.c_double, ctypes.c_int]
    half = numba.cfunc("float64(float64, float64)")(lambda a, b: (a - b) / 2)
    f = rpnjit.compile("extern fn g(x); extern fn h(a, b); h(g(x), 1)",
                       functions={"g": libm.cbrt, "h": half})
    assert f(8) == f.pointer()(8) == 0.5
    assert rpnjit.compile("extern fn g(x, n: int); g(x, 3)", functions={"g": libm.ldexp})(1) == 8


def test_help_lists_every_option():
    text = pydoc.render_doc(rpnjit.compile, renderer=pydoc.plaintext)
    for option in list(inspect.signature(rpnjit.compile).parameters)[1:]:
        assert f"\n    {option} " in text
