"""Fails for each diagnostic whose message no test expects."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
# No input is known to cause this.
UNREACHABLE = {"BackEndFailure"}


def main():
    tests = "\n".join(path.read_text(errors="replace") for folder in ("test", "unittests")
                      for path in (ROOT / folder).rglob("*")
                      if path.suffix in (".cpp", ".test", ".infix", ".rpn"))
    tests = re.sub(r'"\s*\n\s*"', "", tests)
    rows = re.findall(r'^RPN_(?:ERROR|NOTE|WARNING)\((\w+), "(.*)"\)$',
                      (ROOT / "lib/Basic/Diagnostics.def").read_text(), re.M)
    untested = []
    for name, message in rows:
        parts = re.split(r"\{\d\}", re.sub(r"\\(.)", r"\1", message))
        if name not in UNREACHABLE and not re.search(".+".join(map(re.escape, filter(None, parts))),
                                                     tests):
            untested.append(name)
    print(f"{len(rows)} diagnostics; untested: {', '.join(untested) or 'none'}")
    return 1 if untested or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
