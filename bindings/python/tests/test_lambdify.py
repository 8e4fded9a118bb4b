import inspect
import pickle

import numpy as np
import pytest
import rpnjit
import scipy.integrate
import scipy.optimize

sympy = pytest.importorskip("sympy")
S, Matrix = sympy.S, sympy.Matrix
x, y, t = sympy.symbols("x y t")
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
UNARY = """sin cos tan cot sec csc asin acos atan acot asec acsc sinh cosh tanh coth sech csch asinh
    acosh atanh acoth asech acsch exp log sqrt cbrt erf erfc gamma loggamma factorial floor ceiling
    frac sign Abs re im arg conjugate sinc Heaviside""".split()


@pytest.mark.parametrize("name", UNARY)
def test_each_function_has_sympys_value(name):
    expr = getattr(sympy, name)(x)
    exact = {at: complex(expr.subs(x, at).evalf(30)) for at in (S(3) / 8, S(7) / 4)}
    real = {at: value.real for at, value in exact.items() if value.imag == 0}
    assert real
    for at, wanted in real.items():
        assert rpnjit.lambdify(x, expr)(at) == pytest.approx(wanted, 1e-14)


@pytest.mark.parametrize("expr", [
    sympy.E**x + sympy.pi * sympy.EulerGamma * y, x / 3 - 1 / (x * y) - y**-2, -x * y,
    x**S("3/2") + 1 / sympy.sqrt(y) + x**y, sympy.exp(sympy.I * x) * y, sympy.atan2(x, y),
    sympy.Piecewise((x, x < 0), (x * y, (y > 1) & ~(x > 2))), sympy.Min(x, y, 1), x % y,
    sympy.Piecewise((-sympy.oo, sympy.Eq(x, 0)), (sympy.oo, True)), x >= y, (x > 0) ^ (y > 1),
    sympy.besselj(2, x), sympy.Sum(x**t, (t, 0, 3)), sympy.Heaviside(x, 1), S(10)**30 * x], ids=str)
def test_expressions_agree_with_sympys_lambdify(expr):
    ours, theirs = (module.lambdify((x, y), expr) for module in (rpnjit, sympy))
    xs, ys = np.array([-1.5, 0, 0.5, 3]), np.array([2, 0.5, 2, 3.0])
    np.testing.assert_allclose(ours(xs, ys), theirs(xs, ys), 1e-14)
    assert ours(xs, ys).dtype == theirs(xs, ys).dtype
    np.testing.assert_allclose(ours(0.5, y=2), theirs(0.5, y=2.0), 1e-14)
    np.testing.assert_allclose(ours(0.5, 2), theirs(0.5, 2.0), 1e-14)


def test_results_keep_their_structure():
    f = rpnjit.lambdify((x, y), [x, (Matrix([[x, 1], [2, y]]), {"big": x > y}), sympy.Array([y])])
    first, (matrix, flags), vector = f(3, 4)
    assert (first, matrix.tolist(), list(vector)) == (3, [[3, 1], [2, 4]], [4])
    assert flags == {"big": False}
    assert f(np.arange(5), 4)[1][0].shape == (2, 2, 5)
    assert rpnjit.lambdify(x, [x])(1) == [1] and rpnjit.lambdify((), 2)() == 2
    assert rpnjit.lambdify(x, [])(1) == []


def test_arguments_keep_their_structure():
    q, v, m = sympy.Function("q")(t), sympy.IndexedBase("v"), sympy.MatrixSymbol("m", 2, 2)
    f = rpnjit.lambdify((t, [q, q.diff(t)]), t + 10 * q + 100 * q.diff(t))
    assert f(1, [2, 3]) == f(1, np.array([2, 3])) == f(1, np.array([3.0, 2])[::-1]) == 321
    assert list(f(0, np.eye(2))) == [10, 100]
    with pytest.raises(ValueError, match="argument 2 must hold 2"):
        f(1, [2, 3, 4])
    assert rpnjit.lambdify(v, v[0] - v[2])([5, 0, 1]) == 4
    assert rpnjit.lambdify(m, m * m)(np.array([[1, 2], [0, 1]])).tolist() == [[1, 4], [0, 1]]
    with pytest.raises(ValueError, match="shape"):
        rpnjit.lambdify(m, m.T)(np.eye(3))
    assert rpnjit.lambdify([Matrix([x, y])], x - y)([3, 1]) == 2
    assert rpnjit.lambdify("x, y", x - y)(3, 1) == 2


def test_complex_arguments():
    f = rpnjit.lambdify(x, sympy.sqrt(x) + sympy.im(x))
    assert (f(4), f(-4 + 0j), f(np.array([2j]))[0]) == (2, 2j, 3 + 1j)
    assert rpnjit.lambdify((x, y), sympy.sqrt(5 - x**2) + sympy.Max(y + 1, 0))(3 + 0j, -1) == 2j
    with pytest.raises(rpnjit.Error, match="'erf' needs a real"):
        rpnjit.lambdify(x, sympy.erf(x))(1j)


def test_any_name_is_safe():
    names = ["lambda", "pi", "sin", "p1", "out", r"\alpha_{1}", "a`; print(1)\n", "E", "_0"]
    symbols = [*map(sympy.Symbol, names), sympy.Dummy("x"), sympy.Dummy("x"), x,
               sympy.Symbol("x", real=True)]
    f = rpnjit.lambdify(symbols, sum(2**i * each for i, each in enumerate(symbols)))
    assert [f(*row) for row in np.eye(len(symbols))] == [2**i for i in range(len(symbols))]
    assert len(inspect.signature(f).parameters) == len(symbols)


@pytest.mark.parametrize("expr, message", [
    (sympy.zeta(x), "unknown function 'zeta'"), (sympy.Function("Abs")(x), "function 'Abs'"),
    (x + y, "symbol 'y'"), (sympy.Integral(x, x), "Integral"), (sympy.besselj(x, x), "whole")])
def test_what_is_unknown_is_named(expr, message):
    with pytest.raises(rpnjit.Error, match=message):
        rpnjit.lambdify(x, expr)


def test_functions_can_be_supplied():
    from sympy.utilities.lambdify import implemented_function

    twice = implemented_function("twice", lambda a: 2 * a)
    f = rpnjit.lambdify(x, twice(x) + sympy.zeta(x), [{"zeta": lambda a: -a}, "numpy"])
    assert list(f(np.array([1, 2]))) == [1, 2]


def test_depth_and_sharing_cost_nothing():
    expr, wanted = x, 0.5
    for _ in range(5000):
        expr = sympy.Add(sympy.sin(expr, evaluate=False), expr, evaluate=False)
        wanted += np.sin(wanted)
    assert rpnjit.lambdify(x, expr)(0.5) == pytest.approx(wanted)


def test_it_goes_to_scipy_and_through_pickle():
    f = pickle.loads(pickle.dumps(rpnjit.lambdify((t, x, y), x * t + y)))
    at = np.arange(5.0)
    np.testing.assert_allclose(scipy.optimize.curve_fit(f, at, 2 * at + 1)[0], [2, 1])
    assert scipy.integrate.quad(f.low_level_callable(), 0, 1, (2, 1))[0] == pytest.approx(2)
