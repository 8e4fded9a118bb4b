"""Runs many compiled programs from one executable, and gives a transcript of each."""

import os
import re
import struct
import subprocess

HARNESS = r"""
#include <complex.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
static int failed, failed_row;
void rpn_runtime_error(const char *message) {
  failed = 1;
  puts(message);
  sscanf(strrchr(message, '\n'), " note: in row %d", &failed_row);
}
static double real(uint64_t bits) { double x; memcpy(&x, &bits, 8); return x; }
static void show_i(int64_t n) { if (!failed) printf("= %lld\n", (long long)n); }
static void show_f(double x) { if (!failed) x != x ? puts("= nan") : printf("= %.17g\n", x); }
static void show_z(double _Complex z) { show_f(creal(z)); show_f(cimag(z)); }
#define show_s show_f
#define show_c show_z
"""
C_TYPES = {"i": "int64_t", "f": "double", "s": "float", "z": "double _Complex",
           "c": "float _Complex"}
C_FLAGS = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-DRPN_POISON_ARRAYS"]
TOOLCHAINS = {"x86_64": (["cc"], [])}
if os.environ.get("RPN_TEST_EMULATED"):
    TOOLCHAINS["aarch64"] = (["aarch64-linux-gnu-gcc", "-static"], ["qemu-aarch64"])


def show(number):
    """A result as the harness prints it."""
    if isinstance(number, complex):
        return show(number.real) + show(number.imag)
    return f"= {number}\n" if isinstance(number, int) else f"= {number:.17g}\n"


def c_literal(number):
    if isinstance(number, complex):
        return f"CMPLX({c_literal(number.real)}, {c_literal(number.imag)})"
    if isinstance(number, int):
        return f"(int64_t){number % 2**64}u"
    return f"real({struct.unpack('Q', struct.pack('d', number))[0]}u)"


def write_harness(programs):
    declarations, calls = [], []
    for program in programs:
        name, types = f"p{program.seed}", [C_TYPES[kind] for kind in program.results]
        several = len(types) > 1
        pointers = "".join(f", {each} *" for each in types) if several else ""
        params = ", ".join(C_TYPES[kind] for kind in program.params)
        declarations.append(f"{'void' if several else types[0]} {name}({params}{pointers});")
        for row in program.rows:
            arguments = ", ".join(map(c_literal, row))
            results = "".join(f"{each} r{i}; " for i, each in enumerate(types))
            call = (f"{name}({arguments}{''.join(f', &r{i}' for i in range(len(types)))})"
                    if several else f"r0 = {name}({arguments})")
            shows = "".join(f"show_{kind}(r{i}); " for i, kind in enumerate(program.results))
            calls.append(f"{{ {results}failed = 0; {call}; {shows}}}")
        calls.append(r'puts("\f");')
    return "\n".join([HARNESS, *declarations, "int main(void) {", *calls, "}"])


def merge_c(files):
    """Many C outputs as one file, which compiles far sooner: one runtime, then each program."""
    parts = [text.split("\n// The program.\n") for text in files]
    runtime = max((part[0] for part in parts), key=len)
    shared = set(re.findall(r"\brpn_\w+", runtime))
    return runtime + "".join(
        re.sub(r"\brpn_\w+", lambda name: name[0] + ("" if name[0] in shared else f"_{index}"),
               part[1]) for index, part in enumerate(parts))


def transcripts(folder, target, harness, inputs, flags=()):
    driver, runner = TOOLCHAINS[target]
    executable = folder / "run"
    subprocess.run([*driver, *flags, harness, *inputs, "-lm", "-o", executable], check=True)
    done = subprocess.run([*runner, executable], check=True, capture_output=True, timeout=120)
    return done.stdout.decode().split("\f\n")[:-1]


def compile_harness(folder, target, source):
    (folder / "harness.c").write_text(source)
    output = folder / f"harness-{target}.o"
    subprocess.run([*TOOLCHAINS[target][0], "-c", folder / "harness.c", "-o", output], check=True)
    return output
