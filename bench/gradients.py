"""What a full gradient costs against the value, in time and in nodes."""

from .harness import Setup, output_of, print_table
from .latency import count_nodes, write_huge

NAMES = [f"x{i}" for i in range(100)]
FORMULAS = {
    "Rosenbrock": " + ".join(f"100 * ({b} - {a}^2)^2 + (1 - {a})^2"
                             for a, b in zip(NAMES, NAMES[1:])),
    "Gaussian mixture": "log({})".format(" + ".join(
        f"{w} * exp(-(({m} - 0.3) / {s})^2) * sin({p})"
        for w, m, s, p in zip(*(NAMES[i::4] for i in range(4))))),
}
HARNESS = """#include <stdio.h>
#include <time.h>
#include "value.h"
#include "gradient.h"
#define TIME(best, call) {{ clock_t start = clock(); for (int i = 0; i < 20000; ++i) call; \\
  double time = (clock() - start) * (1e9 / CLOCKS_PER_SEC / 20000); if (time < best) best = time; }}
int main(void) {{
  static double x[100], r[101];
  double one = 1e9, all = 1e9;
  for (int i = 0; i < 100; ++i) x[i] = 0.5 + 0.01 * i;
  for (int round = 0; round < 15; ++round) {{
    TIME(one, r[0] = value({arguments}))
    TIME(all, gradient({arguments}, {results}))
  }}
  printf("%g %g", one, all);
}}"""


def run(setup: Setup) -> None:
    folder, rows = setup.scratch, []
    (folder / "main.c").write_text(HARNESS.format(
        arguments=", ".join(f"x[{i}]" for i in range(100)),
        results=", ".join(f"r + {i}" for i in range(101))))
    for name, formula in FORMULAS.items():
        variants: dict[str, list[str]] = {"value": [], "gradient": ["--grad", ",".join(NAMES)]}
        for function, options in variants.items():
            for ending in "oh":
                output_of([setup.tool("rpn-llc"), "-e", formula, "--cpu=native", "--name", function,
                           *options, "-o", folder / f"{function}.{ending}"])
        output_of([setup.clang, "-O2", folder / "main.c", *folder.glob("*.o"), "-lm",
                   "-o", folder / "main"])
        value, gradient = map(float, output_of([folder / "main"]).split())
        row: list[str | float] = [name, value, gradient, gradient / value]
        rows.append(row)
    print_table(["100 parameters", "Value, ns", "With gradient, ns", "Ratio"], rows)
    rows = []
    for operations in (4_000, 400_000):
        path = write_huge(folder / "huge.infix", operations)
        before, after = count_nodes(setup, path), count_nodes(setup, path, "--grad=x,y")
        rows.append([f"{before:,}", f"{after:,}", after / before])
    print_table(["Nodes", "With gradient", "Ratio"], rows)
