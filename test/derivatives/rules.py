"""Holds the derivative of every built-in to mpmath's, first and second."""

import itertools
import sys
from functools import partial
from pathlib import Path

from mpmath import mp

sys.path.insert(0, str(Path(__file__).parents[1] / "differential"))
import librpn  # noqa: E402
from generator import WHOLE_OPERAND  # noqa: E402
from operations import OPERATIONS  # noqa: E402

mp.dps = 60
REFERENCES = {
    "+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b,
    "/": lambda a, b: a / b, "%": lambda a, b: a - b * int(a / b), "mod": lambda a, b: a % b,
    "pow": mp.power, "neg": lambda a: -a, "where": lambda a, b, c: b if a else c, "abs": abs,
    "min": min, "max": max, "clamp": lambda a, b, c: min(max(a, b), c), "round": mp.nint,
    "trunc": lambda a: mp.mpf(int(a)), "copysign": lambda a, b: abs(a) * mp.sign(b),
    "fma": lambda a, b, c: a * b + c, "float": lambda a: a, "real": mp.re, "conj": mp.conj,
    "exp2": lambda a: 2**a, "log2": lambda a: mp.log(a, 2),
    "cbrt": lambda a: mp.sign(a) * mp.cbrt(abs(a)), "nextafter": lambda a, b: a,
    "lgamma": lambda a: mp.log(abs(mp.gamma(a))), "logn": mp.log, "fmin": min, "fmax": max,
    "heaviside": lambda a: mp.mpf(a > 0), "heaviside2": lambda a, b: mp.mpf(a > 0), "rint": mp.nint,
}
POINTS = [[-7.3, -0.62, 1e-5, 0.37, 0.9999, 1.4, 3.0001, 21.7], [-1.9, 0.45, 2.6], [-3.1, 1.3]]


def cases():
    """Yields postfix text, the number of parameters, and the reference."""
    for op in OPERATIONS:
        if op.result == "f" and set(op.operands) <= set("bf") and op.word not in WHOLE_OPERAND:
            count = len(op.operands)
            yield (f"{' '.join('abc'[:count])} {op.word}", count,
                   REFERENCES.get(op.word) or getattr(mp, op.word))
    for order in (-3, 0, 1, 5):
        yield f"{order} a besselj", 1, partial(mp.besselj, order)
        yield f"{order} a bessely", 1, partial(mp.bessely, order)
    yield "a 1 roundn", 1, lambda a: mp.nint(10 * a) / 10
    for exponent in range(-8, 9):
        yield f"a {exponent} ^", 1, lambda a, n=exponent: a**n


def main():
    librpn.load(sys.argv[1])
    checked, faults = 0, []
    for text, count, reference in cases():
        names = list("abc"[:count])
        program = librpn.Program(text, gradients=[names, names])
        units = [tuple(int(i == j) for j in range(count)) for i in range(count)]
        # The results are the value, the gradient, the gradient again, and then the Hessian.
        orders = [(0,) * count, *units, *units,
                  *(tuple(map(sum, zip(u, v))) for u in units for v in units)]
        for point in itertools.product(*POINTS[:count]):
            if not isinstance(reference(*map(mp.mpf, point)), mp.mpf):
                continue
            for order, got in zip(orders, program.run(point), strict=True):
                wanted = mp.diff(reference, point, order)
                checked += 1
                # A second derivative is a sum whose terms may cancel.
                relative, absolute = (1e-11, 1e-15) if sum(order) == 2 else (1e-13, 1e-45)
                if not abs(got - wanted) <= relative * abs(wanted) + absolute:
                    faults.append(f"{text} at {point}, order {order}: {got}, not {float(wanted)}")
    print(*faults, f"{checked} checked", sep="\n")
    return 1 if faults or not checked else 0


sys.exit(main())
