import argparse
import importlib
import tempfile
from pathlib import Path

from .harness import Setup

SUITES = ["formulas", "tiers", "takeover", "dropin", "programs", "arrays", "frameworks", "whole",
          "kernels", "tables", "latency", "surface", "python", "science", "gradients"]


def main() -> None:
    modules = {name: importlib.import_module(f"bench.{name}") for name in SUITES}
    parser = argparse.ArgumentParser(
        prog="./dev bench", formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="suites:\n" + "\n".join(f"  {name:10} {module.__doc__}"
                                       for name, module in modules.items()))
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("words", nargs="*", metavar="SUITE|FILE", help="by default, every suite")
    options = parser.parse_args()
    files = [Path(word) for word in options.words if word not in SUITES]
    for path in files:
        if not path.is_file():
            parser.error(f"'{path}' is neither a suite nor a file")
    for name in [word for word in options.words if word in SUITES] or SUITES:
        print(f"\n## {name}\n", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            modules[name].run(Setup(options.build, Path(scratch), files))


main()
