#!/usr/bin/env python3
"""Holds both kinds of kernel to the interpreter, and with our own mathematical routines to each
other, bit for bit: generated programs over arrays of random elements, shapes and strides, mapped
and reduced along random axes."""

import argparse
import ctypes as c
import random
import sys
from pathlib import Path

import librpn
import numpy as np
from generator import generate
from kinds import random_number

ELEMENTS = [np.dtype(name) for name in "f8 f4 i8 i4 i2 i1 u4 u2 u1 ? c16 c8".split()]
INTEGERS = [each for each in ELEMENTS if each.kind in "iub"]
OWN = {"i": "i8", "f": "f8", "s": "f4", "z": "c16", "c": "c8"}
SUM, MIN, MAX, MEAN, PRODUCT = range(5)
EXTENTS = [1, 2, 3, 5, 15, 16, 17, 33, 70, 300]
LITERALS = [0, 1, 2, 3, 7, -1, -5, 100, 127, 128, 255, 256, -128, 32767, 65536, 2**31, 2**40, 2**52]
INT_FORMS = """{}+{} {}-{} {}*{} {}%{} idiv({},{}) mod({},{}) {}&{} {}|{} xor({},{}) -{}
    abs({}) ~({}+0)
    min({},{}) max({},{}) clamp({},{},{}) sign({}) {}<{} {}>={} {}=={} {}!={} !{} {}&&{} {}||{}
    {}?{}:{} {}<<3 {}<<9 {}>>2 {}>>20 {}<<({}&7) {}>>({}&15) {}<<32>>32 {}<<48>>48 {}<<56>>56
    {}%7 idiv({},-3) {}*0.5>{} int(float32({})/4)""".split()
FLOAT_FORMS = """{}+{} {}*{} {}/{} {}^{} abs({})^{} abs({})^{} {}^2.5 {}>{}?{}:{} {}>0?1.5:3.0
    exp({}) sin({}) atan2({},{}) gamma({}) {}%{} mod({},{}) twice({}) power({},{})""".split()
FLOAT_HELPERS = "fn twice(x) = abs(x) ^ 0.5 * 2; fn power(x, y) = x > 0 ? x ^ y : log(-x);"


class View(c.Structure):
    _fields_ = [("data", c.c_void_p), ("element", c.c_int), ("rank", c.c_size_t),
                ("shape", c.POINTER(c.c_size_t)), ("strides", c.POINTER(c.c_ssize_t))]


def views(arrays):
    return (View * len(arrays))(*(
        View(each.ctypes.data, ELEMENTS.index(each.dtype), each.ndim,
             (c.c_size_t * each.ndim)(*each.shape), (c.c_ssize_t * each.ndim)(*each.strides))
        for each in arrays)), c.c_size_t(len(arrays))


def formula(rng, forms, literals, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice("abc") if rng.random() < 0.75 else str(rng.choice(literals))
    form = rng.choice(forms)
    return form.format(*(f"({formula(rng, forms, literals, depth - 1)})"
                         for _ in range(form.count("{}"))))


def scattered(rng, shape, dtype):
    """Zeros, in any order of axes and with any gaps."""
    order = rng.sample(range(len(shape)), len(shape)) if rng.random() < 0.3 else range(len(shape))
    steps = [rng.choice([1] * 12 + [-1, 2, 3, 4, -2, 9]) for _ in shape]
    whole = np.zeros([shape[axis] * abs(steps[axis]) for axis in order], dtype)
    return whole.transpose(np.argsort(order))[(*(slice(None, None, step) for step in steps), ...)]


def random_input(rng, kind, shape, is_tame):
    dtype = np.dtype(OWN[kind])
    if rng.random() < (0.8 if kind == "i" else 0.3):
        dtype = rng.choice(INTEGERS if kind == "i" else ELEMENTS[:12 if kind in "zc" else 10])
    own = [extent if rng.random() < 0.7 else 1 for extent in shape]
    array = scattered(rng, own[rng.choice([0, 0, 0, 0, min(1, len(own)), len(own)]):], dtype)
    if dtype.kind in "fc":
        pool = [random_number(rng, "z" if dtype.kind == "c" else "f", is_tame) for _ in range(40)]
    else:
        least, most = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        pool = [rng.randint(max(least, -4), min(most, 9)) for _ in range(30)]
        pool += [] if is_tame else [least, most, *(rng.randint(least, most) for _ in range(10))]
    chooser = np.random.default_rng(rng.getrandbits(32))
    array[...] = chooser.choice(np.array(pool, dtype), array.shape)
    return array


def outcome(seed, program, inputs, reduction, axes, threads):
    """The outputs as bytes, or the error."""
    rng = random.Random(seed)
    shape = np.broadcast_shapes(*(each.shape for each in inputs))
    outputs = []
    for kind in program.results:
        is_int = kind == "i" and reduction != MEAN
        choices = ELEMENTS if is_int else ELEMENTS[10:] + ELEMENTS[:2 * (kind not in "zc")]
        own = "f8" if kind == "i" and not is_int else OWN[kind]
        outputs.append(scattered(rng, [n for axis, n in enumerate(shape) if axis not in axes],
                                 rng.choice(choices) if rng.random() < 0.5 else own))
    try:
        if reduction is None:
            librpn.checked(librpn.library.rpn_program_map_views, program.handle, *views(inputs),
                           *views(outputs), threads)
        else:
            librpn.checked(librpn.library.rpn_program_reduce_views, program.handle, reduction,
                           (c.c_size_t * len(axes))(*axes), c.c_size_t(len(axes)), *views(inputs),
                           *views(outputs), threads)
    except librpn.Error as error:
        # Which row a reduction meets first depends on whether its kernel folds.
        return str(error) if reduction is None else "an error"
    return [without_payloads(each) for each in outputs]


def without_payloads(array):
    parts = [array.real, array.imag] if array.dtype.kind == "c" else [array]
    return [np.where(part != part, np.nan, part).tobytes() if part.dtype.kind == "f"
            else part.tobytes() for part in parts]


def check(seed):
    """Gives whether the calls succeed, or None if the engines disagree."""
    rng = random.Random(seed)
    options = {}
    if seed % 2:  # Such formulas are what kernels narrow.
        text = f"in a: int, b: int, c: int; {formula(rng, INT_FORMS, LITERALS, rng.randint(1, 4))}"
        options = {"wrap": rng.random() < 0.6}
    elif seed % 8 == 2:  # And these are hoisted, and have uniform exponents.
        text = f"in a, b, c; {FLOAT_HELPERS} {formula(rng, FLOAT_FORMS, [0.5, 3.0, -1.5], 3)}"
        options = {"precision": rng.choice([32, 64, 64])}
    else:
        generated = generate(seed, effects=False, rows=1)
        text, options = generated.text, generated.options
    options["opt_level"] = 0 if rng.random() < 0.1 else 2
    is_strict = seed % 4 != 2
    programs = [librpn.Program(text, engine=engine, warnings=2, **options,
                               math=librpn.STRICT if is_strict else librpn.STANDARD)
                for engine in [librpn.INTERPRETER] * is_strict + [librpn.QUICK, librpn.JIT]]
    most = 30_000 if seed % 2 else 3000
    while np.prod(shape := rng.choices(EXTENTS, k=rng.randint(1, 3))) > most:
        pass
    is_tame = rng.random() < 0.5
    inputs = [random_input(rng, kind, shape, is_tame) for kind in programs[0].params]
    rank = max((each.ndim for each in inputs), default=0)
    reduction = rng.choice([None] * 5 + [SUM, SUM, MIN, MAX, MEAN, PRODUCT])
    axes = [] if reduction is None else rng.sample(range(rank), rng.randint(min(1, rank), rank))
    expected, *others = (outcome(seed, program, inputs, reduction, axes, threads)
                         for program, threads in zip(programs, (1, 3, 3)))
    actual = next((each for each in others if each != expected), expected)
    if expected == actual:
        return not isinstance(actual, str)
    print(f"seed {seed}, {options}, reduction {reduction} along {axes}, inputs "
          f"{[(each.dtype.name, each.shape, each.strides) for each in inputs]}:\n{text}\n"
          f"-- expected\n{str(expected)[:300]}\n"
          f"-- got, in {'LLVM' if others[0] == expected or not is_strict else 'quick'} code\n"
          f"{str(actual)[:300]}")
    return None


def seeds_from_command_line(description):
    """Also loads the library that it names."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("library", type=Path)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    options = parser.parse_args()
    librpn.load(options.library.resolve())
    np.seterr(all="ignore")
    return range(options.first, options.first + options.count)


def main():
    verdicts = [check(seed) for seed in seeds_from_command_line(__doc__)]
    print(f"{verdicts.count(True)} calls agree, {verdicts.count(False)} fail alike, "
          f"{verdicts.count(None)} disagree")
    return 1 if None in verdicts or verdicts.count(True) < len(verdicts) / 3 else 0


if __name__ == "__main__":
    sys.exit(main())
