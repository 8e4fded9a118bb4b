"""The installed test suites of numexpr and of pandas, with rpnjit.numexpr in numexpr's place."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# Byte strings, with which test_sanitize also ends, and the listing of numexpr's own byte code, with
# which test_reductions starts.
LEFT_OUT = ["test_str_contains", "test_strings", "test_sanitize",
            "test_disassemble", "test_r0_reuse", "test_reductions"]

PLUGIN = """
import rpnjit.numexpr as ne
ne.use_in_pandas()

def pytest_sessionfinish():
    assert ne._evaluate.cached_expression.cache_info().misses > 100, "the real numexpr was tested"
"""


def folder_of(package):
    return Path(importlib.util.find_spec(package).origin).parent


@pytest.fixture
def count_passed(tmp_path):
    """The suites start processes of their own, so the stand-in is a module on the path."""
    (tmp_path / "numexpr.py").write_text("import sys, rpnjit.numexpr as ne\n"
                                         "sys.modules['numexpr'] = ne\n")
    (tmp_path / "plugin.py").write_text(PLUGIN)
    (tmp_path / "pytest.ini").touch()
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    # Dask leaves this set, and numexpr's suite expects it unset.
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}

    def run(*arguments):
        result = subprocess.run(
            [sys.executable, "-m", "pytest", "-q", "-c", "pytest.ini", "-p", "no:cacheprovider",
             "--disable-warnings", "--tb=short", "-p", "plugin", *arguments],
            cwd=tmp_path, env={**environment, "PYTHONPATH": path}, text=True, capture_output=True)
        assert result.returncode == 0, result.stdout[-20000:] + result.stderr
        return int(re.findall(r"(\d+) passed", result.stdout)[-1])

    return run


def test_numexpr(count_passed, tmp_path):
    suite = shutil.copy(folder_of("numexpr") / "tests" / "test_numexpr.py", tmp_path)
    assert count_passed(suite, "-k", f"not ({' or '.join(LEFT_OUT)})") > 5000


def test_pandas(count_passed):
    tests = folder_of("pandas") / "tests"
    assert count_passed(tests / "computation",
                        tests / "frame" / "test_query_eval.py",
                        tests / "test_expressions.py") > 5000
