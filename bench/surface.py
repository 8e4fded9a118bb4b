"""A large implicit surface at 1024 x 1024 points beside NumPy. Takes a .infix file of `let`s."""

import random
import re
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np
import rpnjit

from .harness import Setup, best_times

BLOCK = 8192


def circles(number: int) -> str:
    """The distance to a union of circles, one operation a line."""
    rng, lines, nearest = random.Random(1), ["in x, y;"], "x"
    for i in range(number):
        steps = [f"x - {rng.uniform(0, 1):.4f}", f"y - {rng.uniform(0, 1):.4f}", f"a{i} * a{i}",
                 f"b{i} * b{i}", f"c{i} + d{i}", f"sqrt(e{i})", f"f{i} - 0.01",
                 f"min({nearest}, g{i})"]
        lines += [f"let {letter}{i} = {step};" for letter, step in zip("abcdefgh", steps)]
        nearest = f"h{i}"
    return "\n".join([*lines, nearest])


def with_numpy(text: str) -> Callable[[Any, Any], Any]:
    """Each temporary is freed after its last use, so that the blocks stay in the cache."""
    steps = re.findall(r"let (\w+) = (.*);", text)
    last_use = {used: index for index, (_, value) in enumerate(steps)
                for used in re.findall(r"\b\w+\b", value)}
    dying: dict[int, list[str]] = {}
    for name, _ in steps:
        dying.setdefault(last_use.get(name, -1), []).append(name)
    body = "".join(f" {name} = {value}\n"
                   + "".join(f" del {dead}\n" for dead in dying.get(index, []))
                   for index, (name, value) in enumerate(steps))
    scope: dict[str, Any] = {"min": np.minimum, "max": np.maximum, "sqrt": np.sqrt}
    exec(f"def block(x, y):\n{body} return {text.split()[-1]}", scope)
    return lambda x, y: np.concatenate([scope["block"](x[i:i + BLOCK], y[i:i + BLOCK])
                                        for i in range(0, len(x), BLOCK)])


def run(setup: Setup) -> None:
    models = {path.name: path.read_text() for path in setup.files if path.suffix == ".infix"}
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1, 1, 1024)] * 2))
    for name, text in (models or {"1,000 circles": circles(1000)}).items():
        theirs, fresh = with_numpy(text), count()
        results: dict[str, Any] = {}

        def ours(threads: int) -> None:
            rpnjit.set_num_threads(threads)
            results["RPN"] = rpnjit.compile(f"# {next(fresh)}\n{text}")(x, y)

        times = best_times({"all": lambda: ours(0), "one": lambda: ours(1),
                            "NumPy": lambda: results.update(NumPy=theirs(x, y))}, 2)
        np.testing.assert_array_equal(results["RPN"], results["NumPy"])
        print(f"{name}: {times['all']:.2f} s with compiling, {times['NumPy'] / times['all']:.1f}x "
              f"as fast as NumPy ({times['NumPy']:.2f} s); running on one thread, "
              f"{times['NumPy'] / times['one']:.1f}x.")
