"""A CSV file of two million rows, beside mawk."""

import numpy as np

from .harness import Command, Setup, best_process_times, output_of, print_table


def run(setup: Setup) -> None:
    table = setup.scratch / "table.csv"
    rows = np.random.default_rng(1).uniform(0.1, 2, (2_000_000, 3))
    table.write_text("x,y,z\n" + "%.6f,%.6f,%.6f\n" * len(rows) % tuple(rows.ravel()))
    ours: Command = [setup.tool("rpn-jit"), "-e", "z^(sin(1/x)*y)", "--csv", table]
    commands: dict[str, Command] = {
        "RPN": ours,
        "RPN, one thread": [*ours, "--threads=1"],
        "mawk": ["mawk", "-F,", 'NR == 1 { print $0 ",result"; next } '
                 '{ printf "%s,%.17g\\n", $0, $3 ^ (sin(1 / $1) * $2) }', table],
    }
    last = [float(output_of(commands[name]).rsplit(",", 1)[1]) for name in ("RPN", "mawk")]
    np.testing.assert_allclose(last[0], last[1], rtol=1e-14)
    times = best_process_times(commands, rounds=3)
    print_table(["", "Seconds", "Against mawk"],
                [[name, time, times["mawk"] / time] for name, time in times.items()])
