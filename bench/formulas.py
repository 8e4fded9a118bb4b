"""One call of a formula beside muparser and C, and the time to a first result. Takes .tsv files."""

import subprocess

from .harness import ROOT, Setup


def run(setup: Setup) -> None:
    files = [path for path in setup.files if path.suffix == ".tsv"]
    subprocess.run([setup.tool("rpn-bench"), *(files or sorted(ROOT.glob("bench/formulas/*.tsv")))],
                   check=True)
