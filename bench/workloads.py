"""The everyday array work that the `arrays` suite times."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

# The name, formula and inputs of each workload.
Group = list[tuple[str, str, dict[str, Any]]]


class Workload(NamedTuple):
    group: str
    name: str
    # In the dialect that NumPy, numexpr and rpnjit.evaluate share.
    formula: str
    inputs: dict[str, Any]


class Data:
    """Random inputs of about so many elements."""

    def __init__(self, rows: int) -> None:
        self.rows = rows
        self.side = int(rows**0.5)
        self.random = np.random.default_rng(7)

    def __call__(self, low: float = 0.2, high: float = 3, dtype: str = "f8",
                 shape: Any = None) -> Any:
        return self.random.uniform(low, high, self.rows if shape is None else shape).astype(dtype)

    def columns(self, names: str, low: float = 0.2, high: float = 3,
                dtype: str = "f8") -> dict[str, Any]:
        return {name: self(low, high, dtype) for name in names}

    def spoiled(self, share: float, by: float, dtype: str = "f8") -> Any:
        return np.where(self.random.random(self.rows) < share, by, self()).astype(dtype)


def doubles(data: Data) -> Group:
    return [
        ("weighted sum", "2*x + 3*y", data.columns("xy")),
        ("cubic", "((0.25*x + 0.75)*x - 1.5)*x - 2", data.columns("x")),
        ("distance", "sqrt(x*x + y*y)", data.columns("xy")),
        ("band", "(x > 0.5) & (x < y)", data.columns("xy")),
        ("choice", "where(x > y, x - y, 0.5*y)", data.columns("xy")),
        ("phase", "fmod(x, y)", dict(x=data(0, 500), y=data())),
        ("complex product", "x*y + x", {name: data() + 1j * data() for name in "xy"}),
    ]


def functions(data: Data) -> Group:
    return [
        ("damped wave", "exp(-x*y)*sin(z*x)", data.columns("xyz")),
        ("power", "x**y", data.columns("xy")),
        ("softplus", "log1p(exp(x))", data.columns("x", -8, 8)),
        ("tanh", "tanh(x)", data.columns("x", -3, 3)),
        ("level in decibels", "20*log10(x/y)", data.columns("xy")),
        ("entropy terms", "-x*log2(x)", data.columns("x", 0.01, 1)),
        ("bearing", "arctan2(y, x)", data.columns("xy", -3, 3)),
        ("angle between", "arccos(sin(x)*sin(y) + cos(x)*cos(y)*cos(z))",
         data.columns("xyz", 0, 1)),
        ("catenary", "cosh(x) - sinh(y)", data.columns("xy")),
    ]


def scalars(data: Data) -> Group:
    return [
        ("line", "a*x + b", dict(x=data(), a=1.25, b=-0.5)),
        ("rotation", "x*cos(t) - y*sin(t)", dict(data.columns("xy"), t=0.7)),
        ("normal density", "exp(-0.5*((x - m)/s)**2)/(s*2.5066)", dict(x=data(), m=1.0, s=0.4)),
        ("exponent 2", "x**p", dict(x=data(), p=2.0)),
        ("exponent -1.5", "x**p", dict(x=data(), p=-1.5)),
        ("exponent 2.2", "x**p", dict(x=data(), p=2.2)),
    ]


def special_values(data: Data) -> Group:
    return [
        ("a fifth NaN", "exp(-x)*cos(x)", dict(x=data.spoiled(0.2, np.nan))),
        ("half zero", "log(x)", dict(x=data.spoiled(0.5, 0))),
        ("half negative", "x**y", dict(x=data(-3, 3), y=data())),
        ("far tails", "exp(-x*x/2)", data.columns("x", -90, 90)),
        ("float32 with gaps", "log(x)", dict(x=data.spoiled(0.3, np.nan, "f4"))),
    ]


def floats(data: Data) -> Group:
    return [
        ("blend", "0.3*x + 0.7*y", data.columns("xy", dtype="f4")),
        ("vegetation index", "(x - y)/(x + y)", data.columns("xy", dtype="f4")),
        ("logistic", "1/(1 + exp(-x))", data.columns("x", -6, 6, "f4")),
        ("modulation", "sin(x)*cos(y)", data.columns("xy", dtype="f4")),
        ("GELU", "0.5*x*(1 + tanh(0.7979*(x + 0.0447*x*x*x)))", data.columns("x", -4, 4, "f4")),
        ("gamma curve", "x**2.2", data.columns("x", 0, 1, "f4")),
    ]


def integers(data: Data) -> Group:
    return [
        ("byte mask", "(x > 100) & (y < 50)", data.columns("xy", 0, 255, "u1")),
        ("byte threshold", "where(x > t, x, y)", dict(data.columns("xy", 0, 255, "u1"), t=90)),
        ("grey level", "0.21*x + 0.72*y + 0.07*z", data.columns("xyz", 0, 255, "u1")),
        ("int16 samples", "x/32768", data.columns("x", -30000, 30000, "i2")),
        ("int32 index", "640*y + x", data.columns("xy", 0, 600, "i4")),
        ("int64 bucket", "x % 24", data.columns("x", 0, 1e12, "i8")),
        ("int64 to float", "x*0.001 + y", dict(x=data(0, 1e12, "i8"), y=data())),
        ("booleans", "(x & y) | z", {name: data() > 1.5 for name in "xyz"}),
    ]


def layouts(data: Data) -> Group:
    side, third = data.side, data.rows // 3
    points, square = data(shape=(third, 3)), (side, side)
    grid, edge = data(shape=(side + 2, side + 2)), round(data.rows ** (1 / 3))
    return [
        ("fields", "x*x + y*y + z*z", dict(zip("xyz", data(shape=(data.rows, 3)).T))),
        ("reversed", "x - y", dict(x=data(), y=data()[::-1])),
        ("(n, 3) by (3,)", "(x - m)*s", dict(x=points, m=data(shape=3), s=data(shape=3))),
        ("(n, 3) by (n, 1)", "x/y", dict(x=points, y=data(shape=(third, 1)))),
        ("matrix by row", "(x - m)/s", dict(x=data(shape=square), m=data(shape=side),
                                            s=data(shape=side))),
        ("column by row", "exp(-x)*sin(y)", dict(x=data(shape=(side, 1)), y=data(shape=side))),
        ("three axes", "sin(x) + cos(y)*z", dict(x=data(shape=(edge, 1, 1)),
                                                 y=data(shape=(edge, 1)), z=data(shape=edge))),
        ("transpose", "x + y", dict(x=data(shape=square), y=data(shape=square).T)),
        ("Laplacian", "a + b + c + d - 4*u",
         dict(a=grid[:-2, 1:-1], b=grid[2:, 1:-1], c=grid[1:-1, :-2], d=grid[1:-1, 2:],
              u=grid[1:-1, 1:-1])),
    ]


def reductions(data: Data) -> Group:
    square = data(shape=(data.side, data.side))
    return [
        ("squared error", "sum((x - y)**2)", data.columns("xy")),
        ("float32 dot product", "sum(x*y)", data.columns("xy", dtype="f4")),
        ("count", "sum(x > y)", data.columns("xy")),
        ("greatest gap", "max(abs(x - y))", data.columns("xy")),
        ("growth", "prod(1 + x)", data.columns("x", -1e-4, 1e-4)),
        ("along rows", "sum(x*x, axis=1)", dict(x=square)),
        ("along columns", "sum(x*x, axis=0)", dict(x=square)),
        ("lengths of points", "sum(x*x, axis=1)", dict(x=data(shape=(data.rows // 3, 3)))),
        ("least of columns", "min(x + 1, axis=0)", dict(x=data(shape=(data.rows // 8, 8)))),
    ]


GROUPS = {"doubles": doubles, "functions": functions, "scalars": scalars,
          "special values": special_values, "float32": floats, "integers": integers,
          "layouts": layouts, "reductions": reductions}


def workloads(rows: int) -> Iterator[Workload]:
    """One group at a time, since large ones fill the memory."""
    for group, make in GROUPS.items():
        for name, formula, inputs in make(Data(rows)):
            yield Workload(group, name, formula, inputs)
