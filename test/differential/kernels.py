#!/usr/bin/env python3
"""Holds array kernels to the interpreter on generated programs: in the quick tier and the JIT,
which RPN_JIT_CPU can narrow, and with --native as objects for x86-64 and AArch64 and as C."""

import argparse
import re
import sys
import tempfile
from pathlib import Path

import librpn
import native
from generator import generate

ROWS = 21
FAILED_ROW = re.compile(r"note: in row (\d+)")


def outcome(compiled, rows):
    """What is printed, the error if there is one, and then the results of the rows before it."""
    results, error = compiled.map(rows)
    done = int(FAILED_ROW.search(error)[1]) if error else len(rows)
    shown = (native.show(column[row]) for row in range(done) for column in results)
    return "".join([*compiled.printed, f"{error}\n" if error else "", *shown])


def expected_outcome(program):
    """From scalar calls. Most programs lose their failing rows, so that the rest is compared."""
    compiled = librpn.Program(program.text, engine=librpn.INTERPRETER, **program.options)
    kept, printed, shown, error = [], "", "", ""
    for row in program.rows:
        try:
            shown += "".join(map(native.show, compiled.run(row))) if not error else ""
        except librpn.Error as failure:
            if program.seed % 4 and (kept or row is not program.rows[-1]):
                compiled.printed.clear()
                continue
            error = f"{failure}\nnote: in row {len(kept)}\n"
        printed += "".join(compiled.printed)
        compiled.printed.clear()
        kept.append(row)
    program.rows = kept
    return printed + error + shown


def write_harness(programs):
    lines = [native.HARNESS, "int main(void) {"]
    for p in programs:
        kinds, inputs = p.params + p.results, len(p.params)
        lines.append("{")
        for i, kind in enumerate(kinds):
            values = (native.c_literal(row[i]) for row in p.rows) if i < inputs else "0"
            lines.append(f"{native.C_TYPES[kind]} c{i}[{len(p.rows)}] = {{{', '.join(values)}}};")
        shows = "".join(f"show_{kinds[i]}(c{i}[r]);" for i in range(inputs, len(kinds)))
        pointers = ", ".join(f"{'const ' * (i < inputs)}{native.C_TYPES[kind]} *"
                             for i, kind in enumerate(kinds))
        lines.append(f"void p{p.seed}(size_t, {pointers}); failed_row = {len(p.rows)};"
                     f"p{p.seed}({len(p.rows)}, {', '.join(f'c{i}' for i in range(len(kinds)))});"
                     f'failed = 0; for (int r = 0; r < failed_row; ++r) {{ {shows} }}'
                     r'puts("\f"); }')
    return "\n".join([*lines, "}"])


def native_outcomes(programs):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for target in native.TOOLCHAINS:
            harness = native.compile_harness(folder, target, write_harness(programs))
            paths = [folder / f"{p.seed}.o" for p in programs]
            for p, path in zip(programs, paths):
                path.write_bytes(librpn.emit(p.text, "object", f"p{p.seed}", target, array=1,
                                             math=librpn.STRICT, **p.options))
            yield target, native.transcripts(folder, target, harness, paths)
            if target == "x86_64":
                (folder / "all.c").write_text(native.merge_c(
                    librpn.emit(p.text, "c", f"p{p.seed}", array=1, **p.options).decode()
                    for p in programs))
                yield "c", native.transcripts(folder, target, harness, [folder / "all.c"],
                                              ["-O1", *native.C_FLAGS])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--native", action="store_true")
    options = parser.parse_args()
    librpn.load(options.library.resolve())
    programs = [generate(seed, effects=seed % 7 == 0, rows=ROWS)
                for seed in range(options.first, options.first + options.count)]
    expected = [expected_outcome(program) for program in programs]
    runs = [(f"{name} -O{level}",
             [outcome(librpn.Program(p.text, engine=engine, opt_level=level, math=librpn.STRICT,
                                     polls=p.seed % 3 == 0, **p.options), p.rows)
              for p in programs])
            for name, engine in {"quick": librpn.QUICK, "jit": librpn.JIT,
                                 "auto": librpn.AUTO}.items()
            for level in (0, 2)]
    failed = set()
    for backend, actual in runs + (list(native_outcomes(programs)) if options.native else []):
        for program, wanted, got in zip(programs, expected, actual, strict=True):
            # test/math holds AArch64's library functions to their bounds.
            if wanted != got and not (backend == "aarch64" and program.calls_library):
                failed.add(program.seed)
                print(f"seed {program.seed} on {backend}, {program.options}, rows {program.rows}:\n"
                      f"{program.text}\n-- expected\n{wanted}-- got\n{got}")
    print(f"{len(programs) - len(failed)} programs agree, {len(failed)} disagree")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
