#!/usr/bin/env python3
"""Prints docs/diagnostics.md."""

import re
from pathlib import Path

HEAD = """# Diagnostics

<!-- Generated from Diagnostics.def by utils/diagnostics.py. -->

Each error, note and warning has a name, which the [API](api.md#errors) gives with it. Match on the
name, since a message may be reworded. `{0}`, `{1}` and so on stand for the details of the case."""
TABLE = "| Name | Kind | Message |\n| --- | --- | --- |"
ROW = re.compile(r'^RPN_(ERROR|NOTE|WARNING)\((\w+), "(.*)"\)$', re.M)


def main() -> None:
    text = (Path(__file__).parents[1] / "lib/Basic/Diagnostics.def").read_text()
    print(HEAD)
    # Each paragraph of rows opens with a comment, whose first sentence is its title.
    for paragraph in text.split("\n\n"):
        if rows := ROW.findall(paragraph):
            title = paragraph.removeprefix("// ").split(".")[0]
            print(f"\n## {title}\n\n{TABLE}")
            for kind, name, message in rows:
                cell = re.sub(r"([\\|*<`])", r"\\\1", re.sub(r"\\(.)", r"\1", message))
                print(f"| `{name}` | {kind.lower()} | {cell} |")


if __name__ == "__main__":
    main()
