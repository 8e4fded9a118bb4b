"""Fails for each exported C function or C++ option that docs/api.md does not name."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def main():
    functions = re.findall(r"RPN_EXPORT [^(;]*?(rpn_\w+)\(",
                           (ROOT / "include/rpn-c/RPN.h").read_text())
    options = (ROOT / "include/rpn/Options.h").read_text().partition("struct Options {")[2]
    fields = re.findall(r"^  [^/\s].*? (\w+)(?:\{\}| = .*);$", options, re.M)
    named = set(re.findall(r"\w+", (ROOT / "docs/api.md").read_text()))
    missing = [name for name in functions + fields if name not in named]
    print(f"{len(functions)} functions, {len(fields)} options; missing: {missing}")
    return 1 if missing or not functions or not fields else 0


if __name__ == "__main__":
    sys.exit(main())
