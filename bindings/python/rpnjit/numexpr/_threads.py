"""numexpr's functions for the number of threads. The setting is shared with the rest of rpnjit."""

import os
import sys

from rpnjit import _core

VARIABLES = ("NUMEXPR_NUM_THREADS", "OMP_NUM_THREADS", "NUMEXPR_MAX_THREADS")
MAX_THREADS = int(os.environ.get("NUMEXPR_MAX_THREADS") or 64)
MOST_BY_DEFAULT = 16


def detect_number_of_cores() -> int:
    return os.cpu_count() or 1


def detect_number_of_threads() -> int:
    """Returns the number of threads that the environment variables ask for, or else the default."""
    wanted = [int(os.environ[name]) for name in VARIABLES if os.environ.get(name)]
    return wanted[0] if wanted else min(detect_number_of_cores(), MOST_BY_DEFAULT)


def get_num_threads() -> int:
    return _core.get_num_threads() or min(detect_number_of_cores(), MOST_BY_DEFAULT)


def set_num_threads(nthreads: int) -> int:
    """Sets the number of threads, and returns the old setting.

    As in numexpr, a number out of range prints a line on standard error and returns -1.
    """
    if not 0 < nthreads <= MAX_THREADS:
        print(f"error: the number of threads must be from 1 to NUMEXPR_MAX_THREADS ({MAX_THREADS})",
              file=sys.stderr)
        return -1
    before = get_num_threads()
    _core.set_num_threads(nthreads)
    return before


def init_num_threads() -> int:
    count = detect_number_of_threads()
    set_num_threads(min(count, MAX_THREADS))
    return count


# Without Intel's VML, these give None in numexpr too.

def get_vml_version() -> None:
    return None


def get_vml_num_threads() -> None:
    return None


def set_vml_accuracy_mode(mode: str | None) -> None:
    return None


def set_vml_num_threads(nthreads: int) -> None:
    return None


if any(map(os.environ.get, VARIABLES)):
    init_num_threads()
