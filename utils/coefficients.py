#!/usr/bin/env python3
"""Prints lib/CodeGen/Math/Coefficients.h, the constants of the inlined mathematical routines.

Each polynomial is a weighted least-squares fit at Chebyshev nodes, which is within a bit of the
best there is, and has the fewest terms that meet its tolerance. The coefficients are rounded one
by one, and the later ones fitted again, so that they make up for the rounding.
"""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mpmath import mp

mp.dps = 90
Real = Any
Function = Callable[[Real], Real]
DOUBLE, SINGLE = 53, 24
NODES = 96


def rounded(value: Real, bits: int) -> Real:
    with mp.workprec(bits):
        return +value


class Polynomial(NamedTuple):
    target: Function
    # What an error in the polynomial makes of the routine's result, relative to that.
    weight: Function
    low: Real
    high: Real

    def fit(self, tolerance: Real, bits: int) -> list[float]:
        """Lowest power first."""
        nodes = [self.low + (self.high - self.low) * (1 + mp.cospi((i + 0.5) / NODES)) / 2
                 for i in range(NODES)]
        weights = [self.weight(x) for x in nodes]
        wanted = [w * self.target(x) for x, w in zip(nodes, weights)]
        # Gram-Schmidt: column j of `columns` is the sum of triangle[j][i] times basis[i].
        basis: list[list[Real]] = []
        triangle: list[list[Real]] = []
        rest = wanted
        while max(map(abs, rest)) > tolerance:
            column = [w * x**len(basis) for x, w in zip(nodes, weights)]
            shares = [mp.fdot(column, each) for each in basis]
            column = [c - mp.fdot(shares, row) for c, *row in zip(column, *basis)]
            triangle.append([*shares, mp.norm(column)])
            basis.append([c / triangle[-1][-1] for c in column])
            share = mp.fdot(rest, basis[-1])
            rest = [r - share * b for r, b in zip(rest, basis[-1])]
        count = len(basis)
        matrix = mp.matrix([[*each, *[0] * (count - len(each))] for each in triangle]).T
        goal = mp.matrix([mp.fdot(wanted, each) for each in basis])
        terms = []
        for i in range(count):
            terms.append(rounded(mp.lu_solve(matrix[:, i:], goal)[0], bits))
            goal -= matrix[:, i] * terms[-1]
        return [float(term) for term in terms]

    def in_double(self, ulps: float = 0.15) -> list[list[float]]:
        return [self.fit(ulps * 2.0**-DOUBLE, DOUBLE)]

    def in_both(self, ulps: float = 0.15) -> list[list[float]]:
        return [self.fit(ulps * 2.0**-bits, bits) for bits in (DOUBLE, SINGLE)]


def odd_tail(function: Function, largest: Real) -> Polynomial:
    """P in function(r) = r + r^3 P(r^2)."""
    return Polynomial(lambda z: (function(mp.sqrt(z)) / mp.sqrt(z) - 1) / z,
                      lambda z: z * mp.sqrt(z) / function(mp.sqrt(z)), 0, largest**2)


def even_tail(function: Function, largest: Real) -> Polynomial:
    """P in function(r) = 1 + r^2 P(r^2)."""
    return Polynomial(lambda z: (function(mp.sqrt(z)) - 1) / z,
                      lambda z: z / function(mp.sqrt(z)), 0, largest**2)


def split(value: Real, *widths: Sequence[int]) -> list[list[float]]:
    """For each format, numbers of so many significant bits whose sum is close to `value`."""
    def pieces(rest: Real, bits: Sequence[int]) -> list[float]:
        first = float(rounded(rest, bits[0]))
        return [first, *(pieces(rest - first, bits[1:]) if bits[1:] else [])]
    return [pieces(value, each) for each in widths]


def log_ratio(z: Real) -> Real:
    """log((1 + s) / (1 - s)) / s, for z = s^2."""
    return 2 * mp.atanh(mp.sqrt(z)) / mp.sqrt(z)


def scaled_erfc(t: Real) -> Real:
    a = 2 * (1 + t) / (1 - t)
    return mp.log(mp.erfc(a) * (1 + 2 * a)) + a * a


def stirling_rest(z: Real) -> Real:
    y = 1 / mp.sqrt(z)
    return y * (mp.loggamma(y) - (y - 0.5) * mp.log(y) + y - mp.log(2 * mp.pi) / 2)


def tables() -> dict[str, tuple[str, list[list[float]]]]:
    half_ln2 = mp.ln2 / 2 * 1.0001
    s_squared = (3 - 2 * mp.sqrt(2))**2 * 1.0001
    # The quadrant of a large angle is found a little roughly.
    angles = {DOUBLE: mp.pi / 4 * 1.0002, SINGLE: mp.pi / 4 * 1.01}
    pairs = [DOUBLE] * 2, [SINGLE] * 2
    return {
        "expTail": (
            "exp(r) = 1 + r + r^2 P(r) for |r| <= ln(2) / 2.",
            Polynomial(lambda r: (mp.expm1(r) - r) / r**2, abs, -half_ln2, half_ln2).in_both(0.3)),
        "exp2Tail": (
            "2^r = 1 + r P(r) for |r| <= 1 / 2.",
            Polynomial(lambda r: (2**r - 1) / r, lambda r: abs(r) / 2**r, -0.5, 0.5).in_both()),
        "sinhTail": ("sinh(r) = r + r^3 P(r^2) for |r| <= ln(2) / 2.",
                     odd_tail(mp.sinh, half_ln2).in_both()),
        "coshTail": ("cosh(r) = 1 + r^2 P(r^2) there.", even_tail(mp.cosh, half_ln2).in_both()),
        "tanhTail": ("tanh(r) = r + r^3 P(r^2) for |r| <= 9 / 16.",
                     odd_tail(mp.tanh, mp.mpf(9) / 16).in_both(0.5)),
        "logTail": (
            "log((1 + s) / (1 - s)) = 2s + s^3 P(s^2) for |s| <= 3 - 2 sqrt(2).",
            Polynomial(lambda z: (log_ratio(z) - 2) / z, lambda z: z / 2, 0, s_squared).in_both()),
        "preciseLogTail": (
            "The same is 2s + 2/3 s^3 + s^5 P(s^2).",
            Polynomial(lambda z: (log_ratio(z) - 2 - 2 * z / 3) / z**2, lambda z: z**2 / 2,
                       0, s_squared).in_double(2**-14)),
        "roughLog2": (
            "The same to base 2 is s P(s^2), to 34 bits.",
            [Polynomial(lambda z: log_ratio(z) / mp.ln2, lambda z: mp.ln2 / 2,
                        0, s_squared).fit(2**-34, DOUBLE)]),
        "inverseCbrt": (
            "(1 + f)^(-1/3) = P(f) to 16 bits, for 1 + f from sqrt(1/2) to sqrt(2).",
            [Polynomial(lambda f: 1 / mp.cbrt(1 + f), lambda f: mp.cbrt(1 + f),
                        mp.sqrt(0.5) - 1, mp.sqrt(2) - 1).fit(2**-16, SINGLE)] * 2),
        "sinTail": ("sin(r) = r + r^3 P(r^2) for |r| <= pi / 4.",
                    [odd_tail(mp.sin, r).fit(0.15 * 2.0**-b, b) for b, r in angles.items()]),
        "cosTail": ("cos(r) = 1 + r^2 P(r^2) for |r| <= pi / 4.",
                    [even_tail(mp.cos, r).fit(0.15 * 2.0**-b, b) for b, r in angles.items()]),
        "asinTail": ("asin(r) = r + r^3 P(r^2) for |r| <= 1 / 2.",
                     odd_tail(mp.asin, mp.mpf(0.5)).in_both(0.2)),
        "atanTail": ("atan(r) = r + r^3 P(r^2) for |r| <= 1 / 2.",
                     odd_tail(mp.atan, mp.mpf(0.5)).in_both()),
        "erfTail": (
            "erf(a) = a + a P(a^2) for |a| <= 1.",
            Polynomial(lambda z: mp.erf(mp.sqrt(z)) / mp.sqrt(z) - 1, lambda z: 1, 0, 1)
            .in_both(0.3)),
        "logErfc": (
            "erf(1 + t) = 1 - exp(P(t)) for t from 0 to 5, or to 3 in single precision.",
            [Polynomial(lambda t: mp.log(mp.erfc(1 + t)), lambda t: mp.erfc(1 + t) + 2.0**(8 - b),
                        0, end).fit(0.3 * 2.0**-b, b) for b, end in ((DOUBLE, 5), (SINGLE, 3))]),
        "scaledErfc": (
            "erfc(a) = exp(P((a - 2) / (a + 2)) - a^2) / (1 + 2a) for a from 1 / 2 to 28.",
            Polynomial(scaled_erfc, lambda t: 1, -0.6, mp.mpf(26) / 30).in_double()),
        "stirlingTail": (
            "log(gamma(y)) = (y - 1/2) log(y) - y + log(2 pi) / 2 + P(1 / y^2) / y for y >= 10.",
            Polynomial(stirling_rest, mp.sqrt, 0, 0.01).in_double(0.01)),
        "sincTail": (
            "sin(pi r) = pi r (1 - r^2) (1 + r^2 P(r^2)) for |r| <= 1 / 2.",
            even_tail(lambda r: mp.sincpi(r) / (1 - r * r), mp.mpf(0.5)).in_double(0.05)),
        "twoThirds": ("Each of the rest is a sum of its numbers.", split(mp.mpf(2) / 3, pairs[0])),
        "halfLog2Pi": ("log(2 pi) / 2.", split(mp.log(2 * mp.pi) / 2, pairs[0])),
        "log2E": ("1 / log(2).", split(1 / mp.ln2, *pairs)),
        "log10E": ("1 / log(10).", split(1 / mp.ln10, *pairs)),
        "ln2": ("The first times any exponent is exact.",
                split(+mp.ln2, [42, DOUBLE], [16, SINGLE])),
        "log10Of2": ("So it is here.", split(mp.log10(2), [42, DOUBLE], [16, SINGLE])),
        "halfPi": ("To three times the precision.", split(mp.pi / 2, [DOUBLE] * 3, [SINGLE] * 3)),
        "halfPiShort": ("All but the last times a 20-bit number are exact.",
                        split(mp.pi / 2, [33, 33, 33, DOUBLE])),
    }


def literal(number: float) -> str:
    digits, exponent = number.hex().split("p")
    return f"{digits.rstrip('0').rstrip('.')}p{exponent}"


def main() -> None:
    print("// Generated by utils/coefficients.py. Polynomials start with the lowest power.")
    print('#pragma once\n\n#include "CodeGen/Math/Real.h"\n')
    print("// clang-format off\nnamespace rpn::math::coefficients {\n")
    for name, (meaning, formats) in tables().items():
        print(f"/// {meaning}\ninline constexpr Coefficients {name}{{")
        for numbers in formats:
            print(textwrap.fill(f"{{{', '.join(map(literal, numbers))}}},", 100,
                                initial_indent=" " * 4, subsequent_indent=" " * 5,
                                break_on_hyphens=False))
        print("};\n")
    print("} // namespace rpn::math::coefficients")


main()
