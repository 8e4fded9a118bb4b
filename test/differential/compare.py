#!/usr/bin/env python3
"""Holds every back end to the interpreter, bit for bit and errors included, on generated programs.

    test/differential/compare.py build/lib/librpn.so --first 0 --count 100000
"""

import argparse
import math
import re
import sys
import tempfile
from pathlib import Path

import librpn
import native
from generator import generate

BATCH = 200
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]\d+)?")


def transcript(program, text=None, **settings):
    """`text` is the program as the compiler has printed it, with its precision settled."""
    options = {**program.options, "precision": 64, "syntax": 0} if text else program.options
    compiled = librpn.Program(text or program.text, **options, **settings)
    for row in program.rows:
        try:
            compiled.printed.extend(map(native.show, compiled.run(row)))
        except librpn.Error as error:
            compiled.printed.append(f"{error}\n")
    return "".join(compiled.printed)


def without_places(text):
    return re.sub(r"<expr>:\d+:\d+: (.*)\n.*\n.*\n", r"\1\n", text)


def is_close(first, second):
    return NUMBER.sub("", first) == NUMBER.sub("", second) and all(
        math.isclose(float(a), float(b), rel_tol=1e-12)
        for a, b in zip(NUMBER.findall(first), NUMBER.findall(second)))


def in_process(program, expected, levels):
    """Yields (back end, expected, actual)."""
    yield "interp -O2", expected, transcript(program, engine=librpn.INTERPRETER)
    for level in (0, 2):
        yield f"quick -O{level}", expected, transcript(program, engine=librpn.QUICK,
                                                       opt_level=level)
    yield "auto", expected, transcript(program, engine=librpn.AUTO, polls=program.seed % 2)
    for level in levels:
        yield f"jit -O{level}", expected, transcript(program, engine=librpn.JIT, opt_level=level,
                                                     polls=(program.seed + level) % 3 == 0)
    text = librpn.emit(program.text, "ir", **program.options).decode()
    yield "IR printed again", text, librpn.emit(text, "ir").decode()
    # The loops of sum() and its kin count no steps, which IR text may not claim for a loop.
    respelled = {} if program.options.get("steps") and "derived fn" in text else {"IR": text}
    try:
        respelled["postfix"] = librpn.emit(
            program.text, "postfix", precision=program.options.get("precision", 64),
            syntax=program.options.get("syntax", 0)).decode()
    except librpn.Error as error:
        assert "only formulas" in str(error)
    for name, text in respelled.items():
        actual = transcript(program, text, engine=librpn.INTERPRETER)
        yield f"as {name}", without_places(expected), without_places(actual)


def run_c(folder, target, programs, flags):
    source = folder / "programs.c"
    source.write_text(native.merge_c(
        librpn.emit(p.text, "c", f"p{p.seed}", **p.options).decode() for p in programs))
    harness = native.compile_harness(folder, target, native.write_harness(programs))
    return native.transcripts(folder, target, harness, [source], [*native.C_FLAGS, *flags])


def run_objects(folder, target, programs):
    paths = [folder / f"{p.seed}.o" for p in programs]
    for p, path in zip(programs, paths):
        path.write_bytes(librpn.emit(p.text, "object", f"p{p.seed}", target,
                                     opt_level=0 if p.seed % 3 else 2, **p.options))
    harness = native.compile_harness(folder, target, native.write_harness(programs))
    return native.transcripts(folder, target, harness, paths)


def compare_batch(programs, is_brief):
    """Yields (program, back end, expected, actual)."""
    expected = [transcript(p, engine=librpn.INTERPRETER, opt_level=0) for p in programs]
    for program, wanted in zip(programs, expected):
        for comparison in in_process(program, wanted, [2] if is_brief else range(4)):
            yield program, *comparison
    if is_brief:
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        level = "-O2" if programs[0].seed // BATCH % 2 else "-O1"
        runs = {"c": run_c(folder, "x86_64", programs, [level]),
                **{target: run_objects(folder, target, programs) for target in native.TOOLCHAINS}}
        for backend, actual in runs.items():
            for program, wanted, got in zip(programs, expected, actual, strict=True):
                if backend == "aarch64" and program.calls_library and got != wanted:
                    # Another C library rounds otherwise. Where the program magnifies that, the
                    # reference is its C output on the same library.
                    wanted = got if is_close(wanted, got) else run_c(
                        folder, "aarch64", [program], [])[0]
                yield program, backend, wanted, got


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=BATCH)
    parser.add_argument("--brief", action="store_true",
                        help="use LLVM only in the JIT at -O2, which takes a quarter of the time")
    options = parser.parse_args()
    librpn.load(options.library.resolve())
    end, failed = options.first + options.count, set()
    for start in range(options.first, end, BATCH):
        programs = [generate(seed) for seed in range(start, min(start + BATCH, end))]
        for program, backend, expected, actual in compare_batch(programs, options.brief):
            if expected != actual and program.seed not in failed:
                failed.add(program.seed)
                print(f"seed {program.seed} on {backend}, {program.options}, rows {program.rows}:\n"
                      f"{program.text}\n-- expected\n{expected}-- got\n{actual}", flush=True)
        print(f"up to seed {programs[-1].seed}: {len(failed)} disagree", file=sys.stderr)
    print(f"{options.count - len(failed)} programs agree, {len(failed)} disagree")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
