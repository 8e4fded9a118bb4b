"""The programs of examples/ beside C and LuaJIT: whole processes, compile time included."""

import math

import rpnjit

from .harness import (ROOT, Command, Setup, best_process_times, best_times, geometric_mean,
                      output_of, print_table)
from .latency import measure

SIZES = {"fib": 40, "collatz": 2_000_000, "sieve": 1000, "nbody": 4_000_000, "mandelbrot": 1500,
         "spectral": 2500, "matmul": 700, "lu": 20_000, "fft": 45_000, "stencil": 70_000,
         "sort": 5_000_000, "mixture": 100_000}


def seconds_in_python(text: str, size: int) -> float:
    """Python's code also polls for Ctrl-C. Compiling counts here too."""
    return best_times({"RPN": lambda: rpnjit.compile(text)(size)}, rounds=3)["RPN"]


def run(setup: Setup) -> None:
    in_c = setup.scratch / "programs"
    output_of([setup.clang, "-O2", "-march=native", ROOT / "bench/peers/programs.c", "-lm",
               "-o", in_c])
    times, compiling = {}, {}
    for name, size in SIZES.items():
        path = ROOT / f"examples/{name}.infix"
        ours: Command = [setup.tool("rpn-jit"), path, f"n={size}"]
        commands: dict[str, Command] = {
            "C": [in_c, name, str(size)],
            "LuaJIT": ["luajit", ROOT / "bench/peers/programs.lua", name, str(size)],
            "RPN, wrapping": [*ours, "--overflow=wrap"],
            "RPN, checked": ours,
        }
        results = [float(output_of(command)) for command in commands.values()]
        if not all(math.isclose(result, results[0], rel_tol=1e-4) for result in results):
            raise SystemExit(f"{name}: the results differ: {results}")
        times[name] = best_process_times(commands, rounds=3)
        times[name]["From Python"] = seconds_in_python(path.read_text(), size)
        phases = [measure([*ours[:2], "n=0", "--engine=jit"])[0] for _ in range(3)]
        compiling[name] = min(sum(each.values()) - each["run"] for each in phases)
    print_table(["Seconds", *times["fib"], "Of which compiling", "Checked against C"],
                [[name, *row.values(), compiling[name], row["RPN, checked"] / row["C"]]
                 for name, row in times.items()])
    running = geometric_mean((row["RPN, wrapping"] - compiling[name]) / row["C"]
                             for name, row in times.items())
    against_c = geometric_mean(row["RPN, wrapping"] / row["C"] for row in times.values())
    against_lua = geometric_mean(row["LuaJIT"] / row["RPN, checked"] for row in times.values())
    print(f"Wrapping, RPN takes {against_c:.2f}x the time of C, or {running:.2f}x without "
          f"compiling. Checked, it is {against_lua:.2f}x as fast as LuaJIT.")
