#!/usr/bin/env python3
"""Feeds generated programs to rpn-agree, which holds the quick tier to the interpreter in a process
that Python cannot load librpn into: one for another machine, or under a sanitizer."""

import argparse
import struct
import subprocess
import sys

from generator import Program, generate

ROWS = 5


def bits(number, kind):
    if kind == "i":
        return f"{number % 2**64} 0"
    parts = struct.unpack("QQ", struct.pack("dd", number.real, number.imag))
    return f"{parts[0]} {parts[1]}"


def serialize(program):
    options = {"wrap": 0, "check_finite": 0, "precision": 64, "call_depth": 100,
               "array_bytes": 10**6, "steps": 0}
    options.update(program.options)
    columns = (bits(row[i], kind) for i, kind in enumerate(program.params) for row in program.rows)
    return " ".join([*(str(int(value)) for value in options.values()), str(len(program.params)),
                     str(len(program.rows)), *columns, program.text]) + "\0"


def large_programs():
    """Parameters on the stack, a frame beyond the reach of an offset, and jumps over megabytes."""
    names = [f"p{i}" for i in range(16)]
    texts = [" - ".join(f"sin({name}) * {name}" for name in reversed(names)),
             "".join(f"p0 {i} + " for i in range(5000)) + "- " * 4999,
             "p0 0 > if p1 " + "1.1 + " * 60_000 + "else p2 then"]
    for text in texts:
        count = sum(name in text.replace(")", " ").split() for name in names)
        rows = [[sign * (i + 0.5) for i in range(count)] for sign in (1, -1)]
        yield Program(0, text, "f" * count, "f", {}, rows, False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("command", nargs="+", help="rpn-agree, after any emulator")
    options = parser.parse_args()
    programs = [generate(seed, effects=seed % 2 == 0, rows=ROWS)
                for seed in range(options.first, options.first + options.count)]
    programs += large_programs()
    cases = "".join(serialize(each) for each in programs if each.text.isascii())
    return subprocess.run(options.command, input=cases.encode()).returncode


if __name__ == "__main__":
    sys.exit(main())
