"""Fails if a component includes one that it does not use, or LLVM outside CodeGen and JIT."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def main():
    allowed = {}
    for name, uses in re.findall(r"^ *rpn_add_component\((\w+)(?: USES ([\w ]+))?",
                                 (ROOT / "lib/CMakeLists.txt").read_text(), re.M):
        allowed[name] = {name}.union(*(allowed[used] for used in uses.split()))
    faults = []
    for path in (p for top in ("include", "lib", "tools") for p in (ROOT / top).rglob("*.[ch]*")):
        top, second = path.relative_to(ROOT).parts[:2]
        if second == "rpn-fuzz":  # Like the unit tests, the fuzzers link components directly.
            continue
        component = second if top == "lib" else None
        for folder in re.findall(r'^#include [<"](\w+)/', path.read_text(), re.M):
            if (folder in allowed and folder not in allowed.get(component or ("Platform" if top == "tools" else None), ())
                    or folder == "llvm" and component not in ("CodeGen", "JIT")):
                faults.append(f"{path.relative_to(ROOT)} includes {folder}")
    print(*faults, sep="\n")
    return 1 if faults or not allowed else 0


if __name__ == "__main__":
    sys.exit(main())
