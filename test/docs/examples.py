"""Runs the examples of one page of the manual, in the current folder, and checks its links.

A block whose first line is a comment with a file's name is saved as that file. `console` blocks are
commands with their output, and `python` blocks are doctests.
"""

import doctest
import re
import subprocess
import sys
from pathlib import Path

# Commands that set up a checkout, pictures, and the patches that contributing.test applies.
NOT_RUN_HERE = {"sh", "text", "diff"}


def run_console(block):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        actual = subprocess.run(["bash", "-c", command], stdin=subprocess.DEVNULL, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout
        if actual != expected:
            yield f"$ {command}\n-- expected\n{expected}-- got\n{actual}"


def check(page):
    text, scope = page.read_text(), {}
    prose = re.sub(r"^```.*?^```", "", text, flags=re.M | re.S)
    for target in re.findall(r"\]\(([^)#:]+)[#)]", prose):
        if not (page.parent / target).exists():
            yield f"broken link: {target}"
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S):
        if name := re.match(r"(?:#|//) (\w+\.\w+)\n", block):
            Path(name[1]).write_text(block)
            if not re.search(rf"^\$ .*{name[1]}", text, re.M):
                yield f"no command uses {name[1]}"
        elif language == "console":
            yield from run_console(block)
        elif language == "python":
            test = doctest.DocTestParser().get_doctest(block, scope, page.name, str(page), 0)
            outcome = doctest.DocTestRunner().run(test, clear_globs=False)
            scope = test.globs
            if outcome.failed or not outcome.attempted:
                yield "a Python example failed"
        elif language not in NOT_RUN_HERE:
            yield f"a block is not run:\n{block}"


faults = [f"{page}: {fault}" for page in sys.argv[1:] for fault in check(Path(page))]
print(*faults, sep="\n")
sys.exit(1 if faults else 0)
