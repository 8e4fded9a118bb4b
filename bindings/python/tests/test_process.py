"""What needs a process of its own: signals, fork, other LLVMs."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
CHECK = "assert rpnjit.evaluate('sum(tan(a) + 1)', {'a': np.zeros(10**6)}) == 10**6"


def python(code):
    return subprocess.run([sys.executable, "-c", code], check=True, timeout=120, text=True,
                          stdout=subprocess.PIPE).stdout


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


@pytest.mark.parametrize("text, call", [
    ("x * 2 + 1", "f(a)"), ("x * 2 + 1", "f(a[::-1], out=a)"), ("x * 2 + 1", "f([1.0] * 999)"),
    ("x", "rpnjit.evaluate('sum(a)')"), ("x", "rpnjit.compile(f'x + {time.time()}').asm"),
    ("while x { } x", "f(1)"), ("while x { } x", "f(a)"),
    ("while x { print(x); } x", "f(1)"), ("print(x); x", "f(a)")])
def test_a_daemon_thread_may_be_in_a_call_at_exit(text, call):
    assert python(f"""
import os, sys, threading, time, numpy as np, rpnjit

class Output:
    def write(self, line, sleep=time.sleep): sleep(0.001)
    def flush(self): pass

class SlowExit:  # Gives the thread time to ask for the GIL while Python is finalising.
    def __del__(self, sleep=time.sleep, write=os.write): sleep(0.2); write(1, b"ended")

def work():
    while True: started.set(); {call}

f, a, started = rpnjit.compile({text!r}), np.ones(10**4), threading.Event()
sys.stdout, sys.modules["slow_exit"] = Output(), SlowExit()
threading.Thread(target=work, daemon=True).start()
started.wait()
time.sleep(0.1)
""") == "ended"


def test_works_after_fork():
    python(f"import os, numpy as np, rpnjit\n{CHECK}\nif os.fork() == 0:\n"
           f"    {CHECK.replace('tan', 'sin')}; os._exit(0)\nassert os.wait()[1] == 0")


@pytest.mark.parametrize("order", ["numba, rpnjit", "rpnjit, numba"])
def test_works_beside_numba(order):
    python(f"import numpy as np, {order}\n{CHECK}\nassert numba.njit(lambda x: x + 1)(1) == 2\n"
           + CHECK.replace("tan", "sin"))


def test_the_fitting_example():
    assert python((ROOT / "examples/fit.py").read_text()) == "a = 2.500, k = 1.300\n"
