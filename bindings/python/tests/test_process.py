"""What needs a process of its own: signals, fork, other LLVMs, installation."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
CHECK = "assert rpnjit.evaluate('sum(tan(a) + 1)', {'a': np.zeros(10**6)}) == 10**6"


def python(code, executable=sys.executable, **options):
    return subprocess.run([executable, "-c", code], check=True, timeout=120, text=True,
                          stdout=subprocess.PIPE, **options).stdout


@pytest.mark.parametrize("call", ["f(1)", "f(np.ones(10**6))", "f(np.arange(10**4) > 300)"])
def test_ctrl_c_stops_a_long_call(call):
    code = ("import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
            "import numpy as np, rpnjit; f = rpnjit.compile('while x { } x'); print(flush=True)\n"
            f"try: {call}\nexcept KeyboardInterrupt: exit(7)")
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 7
        finally:
            process.kill()


def test_works_after_fork():
    python(f"import os, numpy as np, rpnjit\n{CHECK}\nif os.fork() == 0:\n"
           f"    {CHECK.replace('tan', 'sin')}; os._exit(0)\nassert os.wait()[1] == 0")


@pytest.mark.parametrize("order", ["numba, rpnjit", "rpnjit, numba"])
def test_works_beside_numba(order):
    python(f"import numpy as np, {order}\n{CHECK}\nassert numba.njit(lambda x: x + 1)(1) == 2\n"
           + CHECK.replace("tan", "sin"))


def test_the_fitting_example():
    assert python((ROOT / "examples/fit.py").read_text()) == "a = 2.500, k = 1.300\n"


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installs_into_a_fresh_environment(origin, tmp_path):
    def run(*command):
        subprocess.run(command, check=True, cwd=tmp_path, env=environment)

    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build*"))
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    executable = tmp_path / "venv/bin/python"
    pip = ["--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir", "--quiet"]
    if origin == "wheel":
        run(executable, "-m", "pip", "wheel", *pip, source)
        package = next(tmp_path.glob("rpnjit-*.whl"))
    else:
        for words in ("init -q", "add .", "-c user.name=test -c user.email= commit -qm test"):
            run("git", "-C", source, *words.split())
        package = f"git+file://{source}"
    run(executable, "-m", "pip", "install", *pip, package)
    shutil.rmtree(source)

    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    loaded = python("from doctest import *; assert not DocTestRunner().run(DocTestParser()"
                    f".get_doctest({example!r}, {{}}, '', '', 0)).failed\n"
                    f"import numpy as np, rpnjit; {CHECK}; print(open('/proc/self/maps').read())",
                    executable, cwd=tmp_path, env=environment)
    libraries = set(re.findall(r"\S*/lib(?:rpn|sleef|LLVM)\S*", loaded))
    assert len(libraries) == 2 and all(path.startswith(str(tmp_path)) for path in libraries)
