"""everywhere.py FILE|-e TEXT [--option...] [name=value...]

Runs a program on every back end, but on AArch64 only if RPN_TEST_EMULATED is set. If they agree it
prints the output, warnings and errors once, and then the exit status unless that is 0.
"""

import os
import subprocess
import sys
import tempfile

IN_PROCESS = {"interpreter": ["--engine=interp", "-O0"], "quick": ["--engine=quick"],
              "JIT -O0": ["--engine=jit", "-O0"], "JIT -O2": ["--engine=jit"]}
# Back end: rpn-llc's flags, the file that it writes, the C driver, and what runs the result.
COMPILED = {
    "x86-64": (["--target=x86_64"], "p.o", ["cc"], []),
    "C": ([], "p.c", ["cc", "-std=c11", "-O2", "-Wall", "-Wextra", "-Werror"], []),
}
if os.environ.get("RPN_TEST_EMULATED"):
    COMPILED["AArch64"] = (["--target=aarch64"], "p.o", ["aarch64-linux-gnu-gcc", "-static"],
                           ["qemu-aarch64"])


def run(command):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120)
    return done.stdout + (b"exit status %d\n" % done.returncode if done.returncode else b"")


def run_compiled(backend, source, values):
    flags, name, driver, runner = COMPILED[backend]
    with tempfile.TemporaryDirectory() as folder:
        diagnostics = run(["rpn-llc", *source, *flags, "-o", f"{folder}/{name}"])
        if not os.path.exists(f"{folder}/{name}"):
            return diagnostics
        subprocess.run([*driver, f"{folder}/{name}", "-lm", "-o", f"{folder}/p"], check=True)
        return diagnostics + run([*runner, f"{folder}/p", *values])


def main(arguments):
    split = 2 if arguments[0] == "-e" else 1
    source = arguments[:split] + [a for a in arguments[split:] if a.startswith("-")]
    values = [a for a in arguments[split:] if not a.startswith("-")]
    outputs = {name: run(["rpn-jit", *flags, *source, *values])
               for name, flags in IN_PROCESS.items()}
    outputs.update({name: run_compiled(name, source, values) for name in COMPILED})
    if len(set(outputs.values())) == 1:
        sys.stdout.buffer.write(outputs["interpreter"])
        return 0
    for name, output in outputs.items():
        sys.stderr.buffer.write(f"-- {name}\n".encode() + output)
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
