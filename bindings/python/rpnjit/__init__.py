"""Formulas compiled to vector code, for NumPy, pandas and Dask arrays."""

from rpnjit import _core, _pickled_names  # noqa: F401
from rpnjit._errors import Error, ProgramWarning
from rpnjit._evaluate.calls import evaluate
from rpnjit._lambdify.function import lambdify
from rpnjit._program.pointers import take_pointer_error
from rpnjit._program.program import Program, compile

__all__ = ["Error", "Program", "ProgramWarning", "allow_background_thread", "compile", "evaluate",
           "lambdify", "set_num_threads", "take_pointer_error"]
__version__ = _core.version()


def set_num_threads(count: int) -> int:
    """Limits the threads that one call uses; 0 means one for each core. Returns the old limit."""
    if count < 0:
        raise ValueError("the number of threads cannot be negative")
    return _core.set_num_threads(count)


def allow_background_thread(is_allowed: bool) -> None:
    """Sets whether LLVM may compile much-used programs on a background thread. By default it may.

    If it may not, a formula without loops keeps its quickly generated code, and a program with
    loops is compiled by the thread that calls it. The results are the same either way.
    """
    _core.allow_background_thread(bool(is_allowed))
