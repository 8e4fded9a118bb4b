"""Installing with pip. ./dev test-wheel runs this, with RPN_BUILD_DIR naming the release build."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
README_EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
# Prints the files in memory once a kernel has been compiled.
CHECK = f"""
import doctest, numpy as np, rpnjit
example = doctest.DocTestParser().get_doctest({README_EXAMPLE!r}, {{}}, "", "", 0)
assert not doctest.DocTestRunner().run(example).failed
assert rpnjit.evaluate("sum(arctan(a) + 1)", {{"a": np.zeros(10**6)}}) == 10**6
assert rpnjit.compile("x + 1", engine="jit")(2) == 3
print(open("/proc/self/maps").read())
"""


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def repository(folder):
    """One commit of the checkout as it is now."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for words in ("init -q", "add .", "-c user.name=test -c user.email= commit -qm test"):
        run("git", *words.split(), cwd=folder)
    return f"git+file://{folder}"


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installs_into_a_fresh_environment(origin, tmp_path):
    [wheel] = Path(os.environ["RPN_BUILD_DIR"]).glob("rpnjit-*manylinux*.whl")
    python = tmp_path / "venv/bin/python"
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile",
        wheel if origin == "wheel" else repository(tmp_path / "source"))
    shutil.rmtree(tmp_path / "source", ignore_errors=True)

    libraries = set(re.findall(r"\S*/lib(?:rpn|LLVM)\S*", run(python, "-I", "-c", CHECK)))
    assert len(libraries) == 2 and all(path.startswith(str(tmp_path)) for path in libraries)


def configure(folder, *options):
    """As pip does when there is no librpn to reuse."""
    environment = {name: value for name, value in os.environ.items() if name != "RPN_BUILD_DIR"}
    return subprocess.run(["cmake", "-S", Path(__file__).parent, "-B", folder, "-GNinja",
                           f"-DPython_EXECUTABLE={sys.executable}", *options],
                          env=environment, capture_output=True, text=True)


def test_a_build_from_scratch_makes_librpn_and_no_tools(tmp_path):
    outcome = configure(tmp_path)
    assert outcome.returncode == 0, outcome.stderr
    commands = run("ninja", "-C", tmp_path, "-t", "commands")
    assert "-o rpn/lib/librpn.so" in commands and "/tools/" not in commands


def test_says_what_to_do_without_llvm(tmp_path):
    outcome = configure(tmp_path, f"-DLLVM_DIR={tmp_path}")
    assert outcome.returncode != 0 and "rpnjit needs LLVM 22 or 19" in outcome.stderr
