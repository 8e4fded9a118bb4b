"""Writes seeded tables in every form that RPN reads, and checks rpn-jit's results on them."""

import argparse
import csv
import gzip
import io
import math
import random
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

GAPS = ["", "NA", "n/a", "#N/A", "NULL", "None"]
LABELS = ["north", "south, far", 'the "east"', "west\nend", "zürich"]


class Table:
    """The columns label, a and b, of which a few cells are missing."""

    def __init__(self, seed, row_count):
        self.rng = rng = random.Random(seed)
        self.separator = rng.choice(",;\t| ")
        self.mark = rng.choice(".,")
        self.has_header = self.chance(0.85)
        self.flags = [] if self.has_header else ["--no-header"]
        self.gaps = GAPS[self.separator == " ":]
        if self.chance(0.3):
            self.gaps = [rng.choice(["-", "***", "-999"])]
            self.flags.append(f"--missing={self.gaps[0]}")
        self.styles = [rng.choice(["plain", "grouped", "currency", "accounting", "percent",
                                   "fortran"]) for _ in "ab"]
        self.group = rng.choice([" ", "'", "\u00a0", "." if self.mark == "," else ","])
        self.rows = [[None if i > 0 and self.chance(0.1) else self.number() for _ in "ab"]
                     for i in range(row_count)]

    def chance(self, probability):
        return self.rng.random() < probability

    def number(self):
        """Two decimals keep each cell from being read in two ways."""
        return Decimal(self.rng.randint(-10**9, 10**9) // 10**self.rng.randint(0, 8) or 1) / 100

    def show(self, number, style):
        if number is None:
            return self.rng.choice(self.gaps)
        size = abs(number) * (100 if style == "percent" else 1)
        text = f"{size:.2f}" if style == "plain" else f"{size:,.2f}"
        if style == "fortran":
            text = f"{size:.12E}".replace("E", "D")
        text = text.translate({ord(","): self.group, ord("."): self.mark})
        text = {"currency": f"€{text}", "accounting": f"${text}", "percent": f"{text}%"}.get(
            style, text)
        return text if number > 0 else f"({text})" if style == "accounting" else "-" + text

    def line(self, cells):
        text = io.StringIO()
        csv.writer(text, delimiter=self.separator).writerow(cells)
        line = text.getvalue().removesuffix("\r\n")
        return " " * self.rng.randint(0, 3) * (self.separator == " ") + line

    def lines(self):
        is_aligned = self.separator == " "
        header = self.line(["label", "a", "b"])
        ending = self.separator * (self.has_header and self.chance(0.15))
        if self.has_header:
            yield from ["A title", ""] * self.chance(0.2)
            is_behind_hash = self.chance(0.15)
            header = "# " * is_behind_hash + header
            yield header
            if self.chance(0.3):
                yield self.line(["name", "[kg]", "m/s"])
        for i, row in enumerate(self.rows):
            cells = [self.rng.choice(LABELS), *map(self.show, row, self.styles)]
            is_short = row[1] is None and row[0] is not None and self.has_header and not is_aligned
            is_cut = is_short and self.chance(0.1)
            yield self.line(cells[:2]) if is_cut else self.line(cells) + ending
            if self.chance(0.03):
                yield self.rng.choice(["", "# a remark", header * self.has_header])
        if self.has_header and self.chance(0.3):
            yield from ["", "Source: a survey of 2020, revised"]

    def content(self):
        newline = self.rng.choice(["\n", "\r\n"])
        encoding = self.rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
        data = "".join(line + newline for line in self.lines()).encode(encoding)
        return gzip.compress(data, mtime=0) if self.chance(0.15) else data


def questions(table):
    """Yields a formula, its flags, and the answer."""
    a, b = "ab" if table.has_header else ("c2", "c3")
    both = [(x, y) for x, y in table.rows if x is not None and y is not None]
    present = [x for x, _ in table.rows if x is not None]
    yield f"{a} - {b}", ["--reduce=sum"], sum(x - y for x, y in both)
    yield f"{a} * {b}", ["--reduce=max"], max(x * y for x, y in both)
    yield f"isnan({b}) ? 1 : 0", ["--reduce=sum"], sum(y is None for _, y in table.rows)
    yield f"{a} - mean({a})", ["--reduce=min"], min(present) - sum(present) / len(present)
    yield a, ["--reduce=sum", f"--where={b} > 0"], sum(x for x, y in both if y > 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--write-corpus", type=Path, help="only write small tables for the fuzzer")
    options = parser.parse_args()
    faults = 0
    for seed in range(options.first, options.first + options.count):
        if options.write_corpus:
            choices = bytes([seed % 256, seed // 8 % 2, 0])
            (options.write_corpus / str(seed)).write_bytes(choices + Table(seed, 4).content())
            continue
        table = Table(seed, 30_000 if seed % 100 == 99 else 1 + seed % 40)
        content = table.content()
        for formula, flags, answer in questions(table):
            command = ["rpn-jit", "-e", formula, "--csv", "-", *flags, *table.flags]
            done = subprocess.run(command, input=content, capture_output=True)
            if done.returncode or not math.isclose(float(done.stdout), answer, abs_tol=1e-6):
                faults += 1
                print(f"seed {seed}: {command} gave {done.stdout}, not {answer}\n"
                      f"{done.stderr.decode()}{content[:300]}")
                break
    print(f"{faults} tables misread")
    return 1 if faults else 0


sys.exit(main())
