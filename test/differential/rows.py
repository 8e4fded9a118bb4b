#!/usr/bin/env python3
"""Generated programs that span rows, against NumPy; and on each engine, with any threads and in
place, against each other bit for bit. With our own vector routines, where no other engine has the
same bits, a value must still be the same in every stage."""

import random
import sys

import librpn
import numpy as np
from layouts import seeds_from_command_line, views

HELPERS = """fn halved(v, n: int) { for i in 0..n { v = v / 2 + 1; } return v; }
fn fill(v) = isnan(v) ? 0 : v;
fn stored(v) { let a = array(2); a[1] = v; return a[1]; }
extern fn pure(v); extern fn impure(v);"""
# Python's callbacks are too slow for more.
MOST_ROWS_WITH_HOST = 1000


def shift(column, distance):
    moved, rows = np.full(len(column), np.nan), np.arange(len(column))
    inside = (rows - distance >= 0) & (rows - distance < len(column))
    moved[inside] = column[rows[inside] - distance]
    return moved


# The spelling of each form, and its meaning.
FORMS = [
    ("({} + {})", np.add), ("({} - {})", np.subtract), ("({} * {})", np.multiply),
    ("abs({})", np.abs), ("sin({})", np.sin), ("max({}, {})", np.maximum),
    ("halved({}, 2)", lambda a: (a / 2 + 1) / 2 + 1),
    ("stored({})", lambda a: a), ("pure({})", lambda a: a),
    ("exp(sin({}))", lambda a: np.exp(np.sin(a))),
    ("(i > 0 ? {} : {})", lambda a, b, i: np.where(i > 0, a, b)),
    ("sum({} / 64)", lambda a: np.sum(a / 64)), ("mean({})", np.mean), ("std({})", np.std),
    ("min({})", np.min), ("max({})", np.max), ("cumsum({} / 64)", lambda a: np.cumsum(a / 64)),
    ("({} * any(i > 2) + all(i > -3) + count(i > 0) / 64)",
     lambda a, i: a * np.any(i > 2) + np.all(i > -3) + np.sum(i > 0) / 64),
    ("({} + row() / 64 + max(i) + cumsum(i) / 64)",
     lambda a, i: a + np.arange(len(a)) / 64 + i.max() + np.cumsum(i) / 64),
    *((f"shift({{}}, {text})", lambda a, distance=distance: shift(a, distance))
      for text, distance in (("1", 1), ("-2", -2), ("k", 3), ("-k", -3), ("0", 0))),
    ("fill(shift({}, 1))", lambda a: np.nan_to_num(shift(a, 1), nan=0, posinf=np.inf)),
]


class Writer:
    """Writes a program, and computes its columns as it goes."""

    def __init__(self, rng, columns):
        self.rng, self.names, self.i = rng, dict(columns), columns["i"]

    def expression(self, depth):
        if depth == 0 or self.rng.random() < 0.15:
            name = self.rng.choice(list(self.names))
            return f"float({name})" if name == "i" else name, self.names[name].astype(float)
        form, function = self.rng.choice(FORMS)
        if len(self.i) > MOST_ROWS_WITH_HOST:
            form = form.replace("pure", "stored")
        texts, operands = zip(*(self.expression(depth - 1) for _ in range(form.count("{}"))))
        value = function(*operands, *[self.i] * ("i >" in form or "(i)" in form))
        return form.format(*texts), np.broadcast_to(value, self.i.shape)

    def statement(self):
        name, (text, value) = f"v{len(self.names)}", self.expression(2)
        self.names[name] = value
        if self.rng.random() < 0.5:
            return f"let {name} = {text};"
        (first, a), (second, b) = self.expression(2), self.expression(2)
        self.names[name] = np.where(self.i < 1, a, b)
        return (f"var {name} = {text}; "
                f"if i < 1 {{ {name} = {first}; }} else {{ {name} = {second}; }}")


def run(text, engine, threads, inputs, is_in_place, math=librpn.STRICT):
    program = librpn.Program(text, engine=engine, math=math, identities={"pure": 1, "impure": 0})
    inputs = [each.copy() for each in inputs]
    output = inputs[0] if is_in_place else np.zeros_like(inputs[0])
    librpn.checked(librpn.library.rpn_program_map_views, program.handle, *views(inputs),
                   *views([output]), threads)
    return output


def has_one_value(rng, preamble, formula, inputs):
    """Whether some row equals the greatest, however the last stage runs."""
    last = rng.choice(["{}", "stored({})", "{} + 0 * fill(shift(1.0 * i, 1))"]
                      + ["impure({})", "shown({})"] * (len(inputs[0]) <= MOST_ROWS_WITH_HOST))
    text = (f"{preamble}\nfn shown(v) {{ print(v); return v; }}\n"
            f"let top = sinh(sin(fill({formula}) + x)); {last.format('float(top == max(top))')}")
    engine = rng.choice([librpn.QUICK, librpn.JIT])
    math = rng.choice([librpn.STANDARD, librpn.FAST])
    if run(text, engine, 2, inputs, rng.random() < 0.5, math).any():
        return True
    print(f"no row has the greatest value, on engine {engine} with math {math}:\n{text}")
    return False


def check(seed):
    """Gives how many numbers agree, or None."""
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    rows = rng.choice([1, 2, 5, 70, 1000] * 4 + [300_000])
    x, y, i = numbers.normal(size=rows), numbers.normal(size=rows), numbers.integers(-3, 4, rows)
    writer = Writer(rng, {"x": x, "y": y, "i": i})
    lines = [writer.statement() for _ in range(rng.randint(0, 2))]
    formula, expected = writer.expression(3)
    preamble = "\n".join(["in x, y, i: int, k: int;", HELPERS, *lines])
    text = f"{preamble}\n{formula}"
    inputs = [x, y, i.astype("i2"), np.array(3)]
    first, *others = (run(text, engine, threads, inputs, is_in_place)
                      for engine, threads, is_in_place in ((librpn.INTERPRETER, 1, False),
                                                           (librpn.QUICK, 3, True),
                                                           (librpn.JIT, 2, seed % 2)))
    scale = np.abs(np.nan_to_num(expected)).max() + rows
    if (np.allclose(first, expected, 1e-6, 1e-7 * scale, equal_nan=True)
            and all(np.array_equal(first, other, equal_nan=True) for other in others)
            and has_one_value(rng, preamble, formula, inputs)):
        return np.count_nonzero(~np.isnan(first))
    print(f"seed {seed}, {rows} rows:\n{text}\n-- NumPy\n{expected}\n-- got\n{[first, *others]}")
    return None


def main():
    counts = [check(seed) for seed in seeds_from_command_line(__doc__)]
    with_numbers = sum(map(bool, counts))
    print(f"{with_numbers} programs agree on numbers, {counts.count(None)} disagree")
    return 1 if None in counts or with_numbers < len(counts) / 2 else 0


if __name__ == "__main__":
    sys.exit(main())
