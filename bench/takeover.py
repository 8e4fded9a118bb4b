"""Small programs with loops or recursion: the automatic engine beside the better of the others."""

from .harness import ROOT, Setup, output_of, print_table

SHOWN_COUNTS = [1, 100, 1_000, 10_000, 100_000, 1_000_000]


def run(setup: Setup) -> None:
    rows: list[list[str | float]] = []
    for line in (ROOT / "bench/small-programs.tsv").read_text().splitlines():
        name, text = line.split("\t")
        output = output_of([setup.tool("rpn-bench"), "--engines", text])
        curve = {int(count): list(map(float, times))
                 for count, *times in map(str.split, output.splitlines())}
        ratios = {count: automatic / min(others) for count, (automatic, *others) in curve.items()}
        rows.append([name, curve[1][0], *(ratios[count] for count in SHOWN_COUNTS),
                     max(ratios.values())])
    print_table(["Program", "First result, µs", *(f"n = {count:,}" for count in SHOWN_COUNTS),
                 "Worst n"], rows)
