"""Compile time: a small formula, process start, a long file, huge formulas."""

import random
import re
import statistics
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

import rpnjit

from .harness import ROOT, Command, Setup, best_process_times, output_of, print_table


def measure(command: Command) -> tuple[dict[str, float], float, float]:
    """The seconds of each phase that --time reports, the seconds in all, and the peak in bytes."""
    report = subprocess.run(["/usr/bin/time", "-f", "%e %M", *command, "--time"], check=True,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True).stderr
    phases: dict[str, float] = {}
    for milliseconds, name in re.findall(r"([\d.]+) ms  (.*)", report):
        phases[name] = phases.get(name, 0) + float(milliseconds) / 1e3
    seconds, kilobytes = report.split()[-2:]
    return phases, float(seconds), 1024 * float(kilobytes)


def small_formula() -> None:
    formulas = [line for path in sorted(ROOT.glob("bench/formulas/*.tsv"))
                for line in path.read_text().splitlines()[1:]]
    times: dict[int, list[float]] = {2: [], 3: []}
    for index, formula in enumerate(formulas * 5):
        for level, samples in times.items():
            start = time.perf_counter()
            rpnjit.compile(f"{formula} + {index}", engine="jit", opt_level=level)
            samples.append(time.perf_counter() - start)
    ours, stock = (1e3 * statistics.median(samples) for samples in times.values())
    print(f"A small formula to machine code: {ours:.2f} ms, {stock / ours:.2f}x as fast as with "
          f"LLVM's default pipeline ({stock:.2f} ms).")


def process_start(setup: Setup) -> None:
    times = best_process_times({"RPN": [setup.tool("rpn-jit"), "-e", "2 2 +"],
                                "mawk": ["mawk", "BEGIN{print 2+2}"]}, 200)
    print(f"A whole process: {1e3 * times['RPN']:.1f} ms, {times['RPN'] / times['mawk']:.2f}x "
          "the time of mawk.")


def operations(rng: random.Random, names: Sequence[str]) -> str:
    a, b, c = (rng.choice(names) for _ in range(3))
    return f"{a} {rng.choice('+-*')} {b} * {rng.randint(1, 99) / 8} {rng.choice('+-')} {c}"


def long_file(setup: Setup) -> None:
    rng, ours, lua = random.Random(1), [], []
    for index in range(10_000):
        names = ["x", "y"]
        body = ""
        for i in range(17):
            body += f"  let v{i} = {operations(rng, names)};\n"
            names.append(f"v{i}")
        ours.append(f"fn f{index}(x, y) {{\n{body}  return v16;\n}}\n")
        lua.append(f"function f{index}(x, y)\n{body.replace('let', 'local')}  return v16\nend\n")
    (infix := setup.scratch / "long.infix").write_text("".join(ours))
    (script := setup.scratch / "long.lua").write_text("".join(lua))
    load = f"local t = os.clock(); assert(loadfile('{script}')); print(os.clock() - t)"
    rounds = [(measure([setup.tool("rpn-jit"), infix])[0]["parse"],
               float(output_of(["luajit", "-e", load]))) for _ in range(7)]
    parse, theirs = (min(column) for column in zip(*rounds))
    print(f"200,000 lines to typed IR: {1e3 * parse:.0f} ms, {theirs / parse:.2f}x as fast as "
          f"LuaJIT loads them ({1e3 * theirs:.0f} ms).\n")


def write_huge(path: Path, count: int) -> Path:
    """Four operations a line, on values that are mostly recent."""
    rng, names = random.Random(count), ["x", "y"]
    with path.open("w") as file:
        for i in range(count // 4):
            print(f"let v{i} = {names[-1]} - ({operations(rng, names[-40:])});", file=file)
            names.append(f"v{i}")
        print(names[-1], file=file)
    return path


def count_nodes(setup: Setup, path: Path, *options: str) -> int:
    return output_of([setup.tool("rpn-llc"), path, "--emit=ir", *options]).count("\n%")


def huge_formulas(setup: Setup) -> None:
    rows: list[list[str | float]] = []
    for count in (10_000, 100_000, 1_000_000):
        path = write_huge(setup.scratch / "huge.infix", count)
        jit = measure([setup.tool("rpn-jit"), path, "--engine=jit", "x=1", "y=2"])
        llc = measure([setup.tool("rpn-llc"), path, "-o", setup.scratch / "huge.o"])
        rows.append([f"{count:,}", jit[1], jit[2] / 2**20, llc[1], llc[2] / 2**20])
    print_table(["Operations at -O2", "rpn-jit, s", "MiB", "rpn-llc, s", "MiB"], rows)
    idle = measure([setup.tool("rpn-jit"), "-e", "1"])[2]
    peak = measure([setup.tool("rpn-jit"), path, "--engine=interp", "x=1", "y=2"])[2]
    each = (peak - idle) / count_nodes(setup, path)
    print(f"Front end and interpreter: {each:.0f} bytes a node.")


def run(setup: Setup) -> None:
    small_formula()
    process_start(setup)
    long_file(setup)
    huge_formulas(setup)
